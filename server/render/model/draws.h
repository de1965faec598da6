// Draws the stage's models for any pass: gathers the parts that a viewpoint sees, each at the level of detail
// that it needs.
#pragma once

#include "render/model/draw_list.h"

struct draws *draws_create(struct gpu *gpu);
void draws_destroy(struct draws *draws);

// Frees the GPU's copies of models that the stage no longer holds.
void draws_keep(struct draws *draws, const struct stage *stage);

// Begin, add, and then draws_submit.
void draws_begin(struct job *job, const struct draw_list_desc *desc);
void draws_add(struct job *job, const struct instance *instance);
void draws_add_set(struct job *job, enum stage_set set);
// Adds one of `slices` shares of a set, which are of about equal size.
void draws_add_slice(struct job *job, enum stage_set set, unsigned slice, unsigned slices);

// False for one whose cover is not wanted, while that is all that is drawn.
bool draws_wants(const struct job *job, const struct instance *instance);

struct viewpoint viewpoint_of_eye(const struct eye *eye);

enum plant_form { PLANT_MESH, PLANT_IMPOSTOR, PLANT_UNSEEN };

// How a viewpoint shows a plant.
enum plant_form plant_form(const struct job *job, const struct viewpoint *viewpoint,
                           const struct instance *plant);
// Under which any is PLANT_UNSEEN.
struct acuity plant_acuity(const struct job *job, const struct viewpoint *viewpoint);
