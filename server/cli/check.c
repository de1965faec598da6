// fjord devices and fjord check: whether this machine, or a scene file, will do.
#include <string.h>

#include "cli/commands.h"
#include "cli/inputs.h"
#include "cli/proof.h"
#include "content/import/child.h"
#include "gpu/device_list.h"
#include "protocol/json_text.h"
#include "stream/encode/picture.h"
#include "video/video.h"
#include "world/command.h"

int devices_main(int argc, char **argv)
{
    int status;
    struct options_desc desc = {"devices", "", "Lists the EGL devices, and marks the one that auto picks."};
    if (!options_parse(&desc, argc, argv, &status))
        return status;
    struct gpu_devices devices;
    struct problem problem = {0};
    if (!gpu_devices_list(&devices, &problem))
        return options_fail(&problem);
    const struct gpu_device *chosen = gpu_devices_choose(&devices, "auto", false, &problem);
    for (const struct gpu_device *device = devices.items; device < devices.items + devices.count; device++) {
        const char *kind = !device->usable ? "unusable" : device->software ? "CPU" : "GPU";
        printf("%d  %-8s  %s%s%s", device->index, kind, device->node, *device->node ? "  " : "",
               device->renderer);
        if (device->usable)
            printf(", OpenGL %s", device->version);
        puts(device == chosen ? "  <- auto" : "");
    }
    return chosen ? EXIT_SUCCESS : options_fail(&problem);
}

// Each trial builds on the one before.
struct machine {
    const char *choice, *video_encoder;
    bool require_gpu;
    struct catalog catalog;
    struct gpu_devices devices;
    const struct gpu_device *device;
    struct proof proof;
};

static bool try_egl(struct machine *machine, struct problem *problem)
{
    return gpu_devices_list(&machine->devices, problem);
}

static bool try_opengl(struct machine *machine, struct problem *problem)
{
    machine->device = gpu_devices_choose(&machine->devices, machine->choice, machine->require_gpu, problem);
    struct renderer_desc desc = {machine->device, machine->catalog.library, machine->catalog.dev_dir};
    if (machine->device)
        machine->proof = (struct proof){renderer_create(&desc, problem), &machine->catalog,
                                        renderer_auto_quality(machine->device)};
    return machine->proof.renderer;
}

static bool try_shaders(struct machine *machine, struct problem *problem)
{
    return renderer_check(machine->proof.renderer, problem);
}

static bool try_picture(struct machine *machine, struct problem *problem)
{
    return proof_draw_card(&machine->proof, problem);
}

static bool try_scene(struct machine *machine, struct problem *problem)
{
    return proof_time_scene(&machine->proof, problem);
}

static bool try_encoder(struct machine *machine, struct problem *problem)
{
    struct picture picture = {0};
    bool encoded =
        picture_encode(&machine->proof.pixels, &(struct picture_desc){PICTURE_JPEG, 80}, &picture, problem) &&
        picture_encode(&machine->proof.pixels, &(struct picture_desc){PICTURE_PNG}, &picture, problem);
    free(picture.bytes.data);
    return encoded;
}

static bool try_importer(struct machine *machine, struct problem *problem)
{
    (void)machine;
    char triangle[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    struct import_result result = {0};
    bool imported =
        import_run(&(struct import_request){"triangle.obj", {triangle, strlen(triangle)}}, &result);
    *problem = result.problem;
    import_result_finish(&result);
    return imported;
}

// The module is optional, so its absence fails only those who have asked for an encoder.
static bool check_video(const struct machine *machine, struct problem *problem)
{
    struct video_desc desc = {machine->video_encoder, machine->device->node, machine->device->software};
    struct video video;
    if (!video_is_installed(&desc, problem) && !video_is_demanded(&desc)) {
        printf("video     none: %s\n", problem->detail);
        return true;
    }
    bool works = video_load(&video, &desc, problem);
    printf("video     %s\n", works ? video_encoder_name(&video) : "FAILED");
    return works;
}

static bool check_machine(struct machine *machine, struct problem *problem)
{
    static const struct {
        const char *name;
        bool (*run)(struct machine *machine, struct problem *problem);
    } trials[] = {
        {"EGL", try_egl},         {"OpenGL", try_opengl},   {"shaders", try_shaders},
        {"picture", try_picture}, {"encoder", try_encoder}, {"importer", try_importer},
        {"scene", try_scene},
    };
    bool passed = true;
    for (size_t i = 0; i < COUNT_OF(trials) && passed; i++) {
        passed = trials[i].run(machine, problem);
        printf("%-9s %s\n", trials[i].name, passed ? "ok" : "FAILED");
        fflush(stdout);
    }
    passed = passed && check_video(machine, problem);
    if (machine->device)
        proof_print(&machine->proof, machine->device);
    if (passed)
        printf("\nThis machine can run fjord, on %s%s.\n", machine->device->renderer,
               machine->device->software ? ", which renders on the CPU" : "");
    fflush(stdout);
    return passed;
}

static int check_scenes(const struct catalog *catalog, const struct option_list *files)
{
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < files->count; i++) {
        struct state state;
        struct problem problem = {0};
        if (command_read_scene_or_file(catalog, files->items[i], &state, &problem))
            printf("%s: ok\n", files->items[i]);
        else
            status = options_fail(&problem);
        state_finish(&state);
    }
    return status;
}

int check_main(int argc, char **argv)
{
    struct machine machine = {.choice = "auto"};
    struct option_list files = {0}, assets = {0};
    const struct option_row rows[] = {
        {"asset", "FILE", "A model or image that the scenes name; may be repeated", .list = &assets},
        {"device", "DEVICE", "auto, cpu, or an index or node from fjord devices (auto)", &machine.choice},
        {"require-gpu", NULL, "Fail if only the CPU can render", .flag = &machine.require_gpu},
        {"video-encoder", "NAME", VIDEO_ENCODER_HELP, &machine.video_encoder},
        {"dev", "DIR", "Read shaders and assets from this checkout", &machine.catalog.dev_dir},
    };
    struct options_desc desc = {
        "check",
        "[FLAG]... [FILE]...",
        "Validates scene files, or with none tries all that fjord needs of this machine.",
        rows,
        COUNT_OF(rows),
        &files,
    };
    int status;
    if (!options_parse(&desc, argc, argv, &status))
        return status;

    machine.catalog.library = library_create(machine.catalog.dev_dir);
    struct problem problem = {0};
    if (!video_check_choice("--video-encoder", machine.video_encoder, &problem) ||
        !inputs_import(machine.catalog.library, &assets, &problem) ||
        (files.count == 0 && !check_machine(&machine, &problem)))
        status = options_fail(&problem);
    else
        status = check_scenes(&machine.catalog, &files);
    proof_finish(&machine.proof);
    library_destroy(machine.catalog.library);
    return status;
}
