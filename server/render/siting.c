#include "render/siting.h"

#include "base/parallel.h"

// In steps of the sites' lattice. The first is over a half, so that a camera on a border makes no grids.
static const float NEAR_ENOUGH = 0.9F, LONGEST_WAIT = 2, LONGEST_LAG = 12;

static void *survey_beside(void *context)
{
    struct siting *siting = context;
    parallel_step_back("siting", NICE_BESIDE);
    siting->made = land_grid_at(siting->land, siting->wanted);
    return NULL;
}

static void show(struct siting *siting, struct land_grid *grid)
{
    land_grid_release(siting->shown);
    siting->shown = grid;
}

static void collect(struct siting *siting, bool wait)
{
    if (!siting->working || !(wait || siting->made))
        return;
    pthread_join(siting->thread, NULL);
    show(siting, siting->made);
    siting->made = NULL;
    siting->working = false;
}

void siting_finish(struct siting *siting)
{
    collect(siting, true);
    show(siting, NULL);
    land_release(siting->land);
    siting->land = NULL;
}

struct land_grid *siting_grid(struct siting *siting, struct land *land, vec3s eye, enum siting_haste haste)
{
    if (land != siting->land) {
        siting_finish(siting);
        siting->land = land_retain(land);
    }
    if (!land)
        return NULL;
    collect(siting, false);
    float lag =
        siting->shown && haste != SITING_EXACT ? land_site_lag(land, siting->shown->site, eye) : INFINITY;
    struct land_site site = land_site_for(land, eye);
    if (lag > (haste == SITING_SOON ? LONGEST_LAG : LONGEST_WAIT)) {
        collect(siting, true);
        show(siting, land_grid_at(land, site));
    } else if (lag > NEAR_ENOUGH && haste == SITING_SOON && !siting->working) {
        siting->wanted = site;
        siting->working = pthread_create(&siting->thread, NULL, survey_beside, siting) == 0;
    }
    return siting->shown;
}
