#include "content/model/retarget.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "content/model/measure.h"
#include "content/model/pose.h"

enum { MOST_NAMESAKES = 16 }; // nodes of one bare name, among which the whole name is looked for

// FNV-1a.
static uint64_t hash(const char *text, bool bare)
{
    uint64_t sum = 0xcbf29ce484222325U;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (!bare || *at > 127 || isalnum(*at))
            sum = (sum ^ (unsigned)(bare ? tolower(*at) : *at)) * 0x100000001b3U;
    return sum;
}

// Mixamo's hips are "mixamorig:Hips", "mixamorig7:Hips" or "mixamorig_Hips", by the way that they came.
struct node_name retarget_name(const char *text)
{
    static const char mixamo[] = "mixamorig";
    if (!*text)
        return (struct node_name){0};
    const char *bare = text + strlen(text);
    while (bare > text && bare[-1] != ':' && bare[-1] != '|')
        bare--;
    if (strncasecmp(bare, mixamo, strlen(mixamo)) == 0)
        bare += strlen(mixamo) + strspn(bare + strlen(mixamo), "0123456789");
    return (struct node_name){hash(text, false), hash(bare, true)};
}

static int compare_names(const void *left, const void *right, void *nodes)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    uint64_t first = ((const struct node *)nodes)[a].name.bare,
             second = ((const struct node *)nodes)[b].name.bare;
    return first != second ? (first > second) - (first < second) : (a > b) - (a < b);
}

void retarget_index(struct model *model)
{
    model->named = allocate(model->node_count, sizeof *model->named);
    for (uint32_t i = 0; i < model->node_count; i++)
        if (model->nodes[i].name.whole)
            model->named[model->named_count++] = i;
    qsort_r(model->named, model->named_count, sizeof *model->named, compare_names, model->nodes);
}

// -1 if there is none.
static int node_called(const struct model *model, struct node_name name)
{
    uint32_t low = 0;
    for (uint32_t high = model->named_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (model->nodes[model->named[middle]].name.bare < name.bare)
            low = middle + 1;
        else
            high = middle;
    }
    int found = -1;
    for (uint32_t i = low; i < model->named_count && i < low + MOST_NAMESAKES; i++) {
        struct node_name other = model->nodes[model->named[i]].name;
        if (other.bare == name.bare && (found < 0 || other.whole == name.whole))
            found = (int)model->named[i];
    }
    return found;
}

bool retarget_fits(const struct model *model, const struct model *source, const struct animation *clip)
{
    for (uint32_t i = 0; i < clip->channel_count; i++)
        if (node_called(model, source->nodes[clip->channels[i].node].name) >= 0)
            return true;
    return false;
}

struct pairing {
    const struct model *model, *source;
    struct pose rest, source_rest;
    int *partners; // of each of the source's nodes
    bool *carried; // an animated one is above it
    float size;    // of the model's bones against the source's, in metres
};

static mat4s parent_frame(const struct pose *rest, const struct node *node)
{
    return node->parent < 0 ? glms_mat4_identity() : rest->nodes[node->parent];
}

static float unit_of(mat4s frame)
{
    return fmaxf(glms_vec3_max(glms_decompose_scalev(frame)), FLT_MIN);
}

static versors turn_of(mat4s frame)
{
    return glms_quat_normalize(glms_mat3_quat(glms_mat3_scale(glms_mat4_pick3(frame), 1 / unit_of(frame))));
}

static void pair_up(struct pairing *pairing, const struct animation *clip)
{
    const struct model *source = pairing->source;
    bool *animated = allocate(source->node_count, sizeof *animated);
    for (uint32_t i = 0; i < clip->channel_count; i++)
        animated[clip->channels[i].node] = true;
    float length = 0, source_length = 0;
    for (uint32_t i = 0; i < source->node_count; i++) {
        const struct node *node = &source->nodes[i];
        pairing->partners[i] = node_called(pairing->model, node->name);
        bool below = node->parent >= 0 && pairing->partners[node->parent] >= 0;
        pairing->carried[i] = below && (animated[node->parent] || pairing->carried[node->parent]);
        if (pairing->partners[i] < 0 || !pairing->carried[i])
            continue;
        const struct node *partner = &pairing->model->nodes[pairing->partners[i]];
        length += glms_vec3_norm(partner->translation) * unit_of(parent_frame(&pairing->rest, partner));
        source_length +=
            glms_vec3_norm(node->translation) * unit_of(parent_frame(&pairing->source_rest, node));
    }
    pairing->size = length > 0 && source_length > 0 ? length / source_length : 1;
    free(animated);
}

// A skeleton's top joint hangs in whatever axes its file has. Those are turned into the model's, unless that
// would take the joint farther from how it rests there.
static versors change_of_axes(const struct pairing *pairing, int index)
{
    const struct node *node = &pairing->source->nodes[index],
                      *partner = &pairing->model->nodes[pairing->partners[index]];
    versors change = glms_quat_mul(glms_quat_conjugate(turn_of(parent_frame(&pairing->rest, partner))),
                                   turn_of(parent_frame(&pairing->source_rest, node)));
    bool helps = fabsf(glms_quat_dot(glms_quat_mul(change, node->rotation), partner->rotation)) >
                 fabsf(glms_quat_dot(node->rotation, partner->rotation));
    return helps && !pairing->carried[index] ? change : glms_quat_identity();
}

static vec3s change_of_scale(const struct node *node, const struct node *partner)
{
    return glms_vec3_min(glms_vec3_abs(node->scale)) > 0 ? glms_vec3_div(partner->scale, node->scale)
                                                         : vec3_of(1, 1, 1);
}

// Each change is linear, and so holds for a cubic key's tangents too.
static void convert(const struct pairing *pairing, int index, struct animation_channel *channel)
{
    const struct node *node = &pairing->source->nodes[index],
                      *partner = &pairing->model->nodes[channel->node];
    versors turn = change_of_axes(pairing, index);
    float units = pairing->size * unit_of(parent_frame(&pairing->source_rest, node)) /
                  unit_of(parent_frame(&pairing->rest, partner));
    const float *end = channel->values + pose_channel_size(pairing->model, channel);
    for (float *value = channel->values; value < end && channel->path != PATH_WEIGHTS;
         value += pose_channel_width(pairing->model, channel)) {
        if (channel->path == PATH_ROTATION)
            glm_vec4_ucopy(glms_quat_mul(turn, glms_quat_init(value[0], value[1], value[2], value[3])).raw,
                           value);
        else if (channel->path == PATH_TRANSLATION)
            glm_vec3_scale(glms_quat_rotatev(turn, vec3_from_floats(value)).raw, units, value);
        else
            glm_vec3_mul(value, change_of_scale(node, partner).raw, value);
    }
}

// Exporters key every bone's place. One that only stays where it rests must not give the model its length.
static bool holds_a_bone(const struct pairing *pairing, const struct animation_channel *channel)
{
    const float share = 1e-3F;
    vec3s rest = pairing->source->nodes[channel->node].translation;
    bool holds = channel->path == PATH_TRANSLATION && pairing->carried[channel->node];
    for (size_t i = 0; holds && i < channel->key_count; i++) {
        size_t value = channel->interpolation == INTERPOLATE_CUBIC ? 3 * i + 1 : i;
        holds = glms_vec3_distance(vec3_from_floats(channel->values + 3 * value), rest) <=
                share * glms_vec3_norm(rest);
    }
    return holds;
}

struct animation retarget(const struct model *model, const struct model *source, const struct animation *clip)
{
    struct pairing pairing = {model, source, .partners = allocate(source->node_count, sizeof(int)),
                              .carried = allocate(source->node_count, sizeof(bool))};
    pose_evaluate(&pairing.rest, model, NULL, 0);
    pose_evaluate(&pairing.source_rest, source, NULL, 0);
    pair_up(&pairing, clip);
    struct animation animation = {.duration = clip->duration,
                                  .channels = allocate(clip->channel_count, sizeof *clip->channels)};
    for (uint32_t i = 0; i < clip->channel_count; i++) {
        const struct animation_channel *from = &clip->channels[i];
        struct animation_channel channel = *from;
        channel.node = pairing.partners[from->node];
        if (channel.node < 0 || pose_channel_width(model, &channel) != pose_channel_width(source, from) ||
            holds_a_bone(&pairing, from))
            continue;
        channel.times = duplicate(from->times, from->key_count, sizeof *from->times);
        channel.values = duplicate(from->values, pose_channel_size(source, from), sizeof *from->values);
        convert(&pairing, from->node, &channel);
        animation.channels[animation.channel_count++] = channel;
    }
    model_measure_animation(model, &animation);
    pose_finish(&pairing.rest);
    pose_finish(&pairing.source_rest);
    free(pairing.partners);
    free(pairing.carried);
    return animation;
}
