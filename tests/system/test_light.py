"""Materials, lamps, shadows, transparency, mirrors and outlines, measured on their pixels."""

import numpy as np
import pytest

from harness import decode
from models import picture
from pictures import FROM_ABOVE, NIGHT, Shot, box, size
from streams import Mjpeg, frame_showing

pytestmark = pytest.mark.once

AHEAD = {"position": [0, 1, 4]}
MATT_FLOOR = {"floor": {"shape": "plane", "position": [0, 0.05, 0], "scale": 60, "material": {"roughness": 1}}}


def sphere(**material):
    return {"ball": {"shape": "sphere", "position": [0, 1, 0], "scale": 2, "material": material}}


def test_yellow_over_cyan_is_the_blend_reference(daemon):
    objects = {
        "cyan": box([0, 1, -1], [3, 2, 0.1], "#00ffff", unlit=True),
        "yellow": box([0, 1, 0], [1, 1, 0.1], "#ffff00", unlit=True, opacity=0.75),
    }
    assert Shot(daemon, AHEAD, objects=objects).color_at([0, 1, 0]) == pytest.approx([0.75, 1, 0.25], abs=0.01)


@pytest.mark.parametrize(
    "camera, expected", [(AHEAD, [0.5, 0, 0.25]), ({"position": [0, 1, -4], "yaw": 180}, [0.25, 0, 0.5])]
)
def test_panes_blend_far_to_near_from_either_side(daemon, camera, expected):
    behind = -camera["position"][2] / 2
    objects = {
        "red": box([0, 1, 0.5], [1, 1, 0.01], "#ff0000", unlit=True, opacity=0.5),
        "blue": box([0, 1, -0.5], [1, 1, 0.01], "#0000ff", unlit=True, opacity=0.5),
        "wall": box([0, 1, behind], [4, 2, 0.1], "#000000", unlit=True),
    }
    assert Shot(daemon, camera, objects=objects).color_at([0, 1, 0]) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("metallic", [0, 1])
@pytest.mark.parametrize("roughness", [0.05, 0.5, 1])
def test_a_white_sphere_in_even_light_gains_no_energy(daemon, metallic, roughness):
    daemon.put("assets/furnace.png", picture([[(255, 255, 255)] * 2]))
    shot = Shot(
        daemon,
        AHEAD,
        objects=sphere(metallic=metallic, roughness=roughness),
        time=NIGHT,
        sky={"skybox": "furnace.png"},
        terrain={"kind": "none"},
    )
    row, column = shot.place([0, 1, 0])
    ratio = shot.light[row - 26:row + 26, column - 26:column + 26] / shot.light[2, 2]
    assert ratio.max() < 1.04
    assert ratio[16:36, 16:36].mean() > 0.93


def test_a_mirror_ball_shows_the_live_sky_above_and_the_ground_below(daemon):
    shot = Shot(daemon, AHEAD, objects=sphere(metallic=1, roughness=0), terrain={"color": "#c03010"}, time={"hour": 9})
    above, below = shot.color_at([-0.3, 1.6, 0.74]), shot.color_at([-0.3, 0.4, 0.74])
    assert above[2] > 2 * above[0]
    assert below[0] > 4 * below[2]


@pytest.mark.parametrize("shading", ["pbr", "phong"])
def test_a_rougher_highlight_is_wider_and_dimmer(daemon, shading):
    def highlight(roughness):
        light = Shot(
            daemon,
            AHEAD,
            objects=sphere(color="#202020", roughness=roughness),
            render={"shading": shading},
            terrain={"color": "#000000"},
        ).light[22:45, 62:98]
        return light.max(), (light > light.max() / 2).sum()

    (smooth_peak, smooth_area), (rough_peak, rough_area) = highlight(0.3), highlight(0.6)
    assert smooth_peak > 1.3 * rough_peak
    assert rough_area > 2 * smooth_area


def lamp_on_floor(daemon, lamp, distances):
    """The lamp's own light on the floor at each distance from its foot, with the cosine taken out."""
    dark = Shot(daemon, FROM_ABOVE, objects=MATT_FLOOR, time=NIGHT, options=size(320, 180))
    lit = Shot(
        daemon,
        FROM_ABOVE,
        objects=MATT_FLOOR,
        time=NIGHT,
        options=size(320, 180),
        lights={"lamp": {"position": [0, 2.05, 0], "intensity": 300, **lamp}},
    )
    return [(lit.light_at([x, 0, 0]) - dark.light_at([x, 0, 0])) * np.hypot(x, 2) / 2 for x in distances]


def test_a_lamp_falls_off_with_the_square_of_distance(daemon):
    near, middle, far = lamp_on_floor(daemon, {}, [0, 2, 3.464])
    assert near / middle == pytest.approx(2, rel=0.06)
    assert near / far == pytest.approx(4, rel=0.06)


def test_a_lamp_with_attenuation_falls_off_as_it_says(daemon):
    near, far = lamp_on_floor(daemon, {"attenuation": [2, 1, 0]}, [0, 3.464])
    assert near / far == pytest.approx((2 + 4) / (2 + 2), rel=0.05)


def test_each_of_eighty_lamps_lights_its_own_spot(daemon):
    spots = [[x * 1.8 - 8.1, 0.3, z * 1.2 - 4.2] for x in range(10) for z in range(8)]
    lights = {
        f"lamp-{i}": {"position": spot, "intensity": 5, "range": 0.8, "color": "#ff0000" if i % 2 else "#00ff00"}
        for i, spot in enumerate(spots)
    }
    shot = Shot(daemon, FROM_ABOVE, time=NIGHT, lights=lights, objects=MATT_FLOOR, options=size(320, 180))
    for i, (x, _, z) in enumerate(spots):
        red, green, _ = shot.color_at([x, 0, z])
        assert (red - green if i % 2 else green - red) > 0.15


def test_lamps_set_to_night_wait_for_dusk(daemon):
    def gain(hour, on):
        lamp = {"position": [0, 1, 0], "intensity": 2e5, "on": on}
        shots = [Shot(daemon, FROM_ABOVE, time={"hour": hour}, lights=lights) for lights in ({"lamp": lamp}, {})]
        return shots[0].light_at([0, 0, 0]) - shots[1].light_at([0, 0, 0])

    assert gain(18, "on") > 0.05
    assert gain(18, "night") == 0
    assert gain(21, "night") > 0.5
    assert gain(21, "off") == 0


@pytest.mark.parametrize("side", [(1, 0), (-1, 0), (0, 1), (0, -1)])
def test_a_lamp_casts_shadows_when_asked(daemon, side):
    x, z = side
    objects = {**MATT_FLOOR, "block": box([1.5 * x, 0.5, 1.5 * z], [0.8, 1, 0.8])}

    def behind_over_opposite(shadows):
        lamp = {"position": [0, 1.2, 0], "intensity": 5000, "shadows": shadows}
        shot = Shot(daemon, FROM_ABOVE, time=NIGHT, objects=objects, lights={"lamp": lamp})
        return shot.light_at([4 * x, 0, 4 * z]) / shot.light_at([-4 * x, 0, -4 * z])

    assert behind_over_opposite(False) == pytest.approx(1, abs=0.12)
    assert behind_over_opposite(True) < 0.35


def test_a_lamp_lights_glass_too(daemon):
    pane = {"pane": box([0, 1, 0], [1, 1, 0.01], opacity=0.5)}
    lamp = {"lamp": {"position": [0, 1, 1], "intensity": 400, "color": "#ff0000", "range": 1.4}}
    red, green, _ = Shot(daemon, AHEAD, time=NIGHT, objects=pane, lights=lamp).color_at([0.2, 1.2, 0])
    assert red > 4 * green


def penumbra(daemon, mode, height):
    """The width in pixels of the edge of the shadow that a slab at `height` casts at noon."""
    center = -height / np.tan(np.radians(63.4))
    camera = {"position": [0, 0.45, center], "pitch": -90, "fov": 90}
    shot = Shot(
        daemon,
        camera,
        objects={"slab": box([2, height, 0], [4, 0.02, 4])},
        render={"shadows": mode},
        options=size(320, 180),
    )
    profile = shot.light[70:110].mean(axis=0)
    share = (profile - profile[-10:].mean()) / (profile[:10].mean() - profile[-10:].mean())
    assert profile[:10].mean() > 3 * profile[-10:].mean()
    return ((share > 0.1) & (share < 0.9)).sum()


def test_only_pcss_widens_with_distance_from_the_caster(daemon):
    assert penumbra(daemon, "pcss", 18) > 3 * penumbra(daemon, "pcss", 1)
    assert penumbra(daemon, "pcf", 18) == pytest.approx(penumbra(daemon, "pcf", 1), abs=3)


def test_the_fixed_filters_are_ever_softer(daemon):
    hard, pcf, poisson = (penumbra(daemon, mode, 2) for mode in ("hard", "pcf", "poisson"))
    assert hard + 5 < pcf < poisson - 5


@pytest.mark.parametrize("mode", ["hard", "pcf", "poisson", "pcss"])
def test_a_plane_has_no_acne_at_a_low_sun(daemon, mode):
    camera = {"position": [0, 3, 0], "pitch": -35, "yaw": 20}
    shadowed, plain = (
        Shot(daemon, camera, objects=MATT_FLOOR, time={"hour": 19.5}, render={"shadows": each}).pixels
        for each in (mode, "off")
    )
    assert np.abs(shadowed.astype(int) - plain)[10:].max() <= 1


def test_a_shadow_starts_at_the_foot_of_its_caster(daemon):
    shot = Shot(
        daemon, {"position": [0, 3, -1], "pitch": -90}, objects={"block": box([0, 0.5, 0])}, options=size(320, 180)
    )
    assert shot.light_at([0, 0, -0.58]) < 0.3 * shot.light_at([1.5, 0, -0.58])


def test_shadows_hold_still_while_the_camera_moves(daemon):
    def shadow_from(x):
        camera = {"position": [x, 12, 0], "pitch": -90, "fov": np.degrees(2 * np.arctan(4.5 / 12))}  # 10 pixels a metre
        slab = {**box([0, 14, 7], [2, 0.1, 2]), "rotation": [0, 25, 0]}
        return Shot(daemon, camera, objects={"slab": slab}, render={"shadows": "hard"}).light[
            25:65, 60 - 10 * x:100 - 10 * x
        ]

    first, second = shadow_from(-2), shadow_from(3)
    assert 300 < (first < 0.1).sum() < 500
    assert ((first < 0.1) != (second < 0.1)).sum() <= 2


def test_no_live_frame_lacks_a_shadow_while_the_cascades_catch_up(daemon):
    balls = {f"{x},{y},{z}": {"shape": "sphere", "position": [2 * x, y, 2 * z]}
             for x in range(-8, 9) for y in range(1, 4) for z in range(-8, 9)}  # too many triangles for one frame
    view = {"camera": FROM_ABOVE, "post": {"antialias": "off"}, "stream": {"jpeg_quality": 100}}
    daemon.patch("state", {"objects": balls, "time": {"hour": 9}, "views": {"main": view}})
    with Mjpeg(daemon) as stream:
        stream.frame()
        for change in [{"views": {"main": {"camera": {"position": [5, 12, 5]}}}}, {"time": {"rate": 15}}]:
            revision = int(daemon.request("PATCH", "state", change).ok().headers["Fjord-Revision"])
            frames = [frame_showing(stream, revision) for _ in range(12)]
            whole = daemon.still().astype(int)
            assert (whole[..., 1] < 0.75 * np.median(whole[..., 1])).mean() > 0.1, "there are shadows to miss"
            assert max((np.abs(decode(frame) - whole)[..., 1] > 45).mean() for frame in frames) < 0.06


def test_a_rough_floor_seen_aslant_draws_a_reflection_out_and_keeps_it_narrow(daemon):
    objects = {"floor": box([0, 0.05, 0], [60, 0.1, 60], "#ffffff", metallic=1, roughness=0.3),
               "post": box([0, 3, -10], [0.6, 6, 0.1], "#ff0000", unlit=True)}
    shot = Shot(daemon, {"position": [0, 1, 4], "fov": 30}, objects=objects, render={"quality": "high"}, time=NIGHT)
    under, beside = (shot.color_at([x, 0.1, -3])[0] for x in (0, 0.7))
    assert under > 0.4 and beside < 0.25 * under


def test_a_palms_fronds_are_lit_by_their_own_faces(daemon):
    shot = Shot(daemon, {"position": [0, 9, 26], "fov": 30}, options=size(320, 180, channel="normal"),
                objects={"palm": {"model": "palm"}}, render={"quality": "high"}, terrain={"kind": "none"})
    normals = shot.pixels[shot.pixels.sum(axis=2) > 0][:, :3] / 127.5 - 1
    assert (normals[:, 2] < -0.3).mean() < 0.04  # a crown's would face away on its far side


def test_a_mirror_shows_what_is_behind_the_camera(daemon):
    objects = {
        "mirror": box([0, 1.5, 0], [4, 3, 0.02], mirror=True),
        "behind": box([1.5, 1, 6], 1, "#ff0000", unlit=True),
        "hidden": box([-1, 1, -2], 1, "#00ff00", unlit=True),
    }
    shot = Shot(daemon, AHEAD, objects=objects)
    assert shot.color_at([1.5, 1, -5.5]) == pytest.approx([0.94, 0, 0], abs=0.02)
    assert not ((shot.pixels[..., 1] > 200) & (shot.pixels[..., 0] < 50)).any()


def test_an_outline_surrounds_its_object_and_leaves_it_alone(daemon):
    plain = box([0, 1, 0], 1, "#0000ff", unlit=True)
    before = Shot(daemon, AHEAD, objects={"it": plain}).pixels
    after = Shot(daemon, AHEAD, objects={"it": {**plain, "outline": "#ff8000"}}).pixels
    inside, line = (before == [0, 0, 255]).all(axis=2), (after == [255, 128, 0]).all(axis=2)
    assert (after[inside] == before[inside]).all()
    for shift in [(0, 1), (0, -1), (1, 0), (-1, 0)]:
        assert line[np.roll(inside, shift, (0, 1)) & ~inside].all()
    assert line.sum() < inside.sum() / 2


def test_a_screen_shows_another_view(daemon):
    objects = {
        "screen": box([0, 1, 0], [3.2, 1.8, 0.01], view="other"),
        "subject": box([50, 1, -3], [9, 9, 1], "#ff00ff", unlit=True),
    }
    other = {"camera": {"position": [50, 1, 0], "pitch": 0}, "post": {"tonemap": "none"}}
    assert Shot(daemon, AHEAD, objects=objects, views={"other": other}).color_at([0, 1, 0]) == pytest.approx(
        [1, 0, 1], abs=0.02
    )


def test_a_screen_can_see_itself(daemon):
    objects = {
        "screen": box([0, 1, 0], [3.2, 1.8, 0.01], view="main"),
        "marker": box([2.6, 1, 0], [0.8, 0.8, 0.01], "#ff0000", unlit=True),
    }
    shot = Shot(daemon, AHEAD, objects=objects, options=size(480, 270))
    shrink = 1.8 / (8 * np.tan(np.radians(25)))
    for depth in (1, 2):
        assert shot.color_at([2.6 * shrink**depth, 1, 0]) == pytest.approx([1, 0, 0], abs=0.1)


def test_a_texture_and_a_glow_can_be_put_on_a_shape(daemon):
    daemon.put("assets/halves.png", picture([[(255, 0, 0), (0, 255, 0)]]))
    objects = {
        "left": box([-1, 1, 0], texture="halves.png", unlit=True),
        "right": box([1, 1, 0], color="#000000", emissive="#00ff00", emissive_strength=0.5),
    }
    shot = Shot(daemon, AHEAD, objects=objects, time=NIGHT)
    assert shot.color_at([-1.25, 1, 0.5]) == pytest.approx([1, 0, 0], abs=0.02)
    assert shot.color_at([-0.75, 1, 0.5]) == pytest.approx([0, 1, 0], abs=0.02)
    assert shot.color_at([1, 1, 0.5]) == pytest.approx([0, 0.5, 0], abs=0.02)


def test_colliders_are_drawn_only_for_solid_things(daemon):
    def green(solid, shown):
        pixels = Shot(
            daemon, AHEAD, objects={"it": {**box([0, 1, 0]), "solid": solid}}, render={"show_colliders": shown}
        ).pixels
        return ((pixels[..., 1] == 255) & (pixels[..., 0] < 30)).sum()

    assert green(True, True) > 100
    assert green(False, True) == green(True, False) == 0


def test_the_shaders_that_a_gpu_gets_draw_the_same_picture(daemon, start_daemon):
    """They read their constants as uniforms, where llvmpipe's take them from the vertex stage."""
    objects = {
        **sphere(metallic=1, roughness=0.3),
        "pane": box([2, 1, 1], opacity=0.5),
        "fire": {"model": "bonfire", "position": [-3, 0, 0]},
    }
    sections = {
        "objects": objects,
        "weather": {"clouds": 0.4, "snow": 0.3, "snow_cover": 0.3, "fog": 0.2},
        "time": {"hour": 18},
    }
    as_gpu = start_daemon(env={"FJORD_AS_GPU": "1"})
    first, second = (Shot(each, AHEAD, {"tonemap": "agx"}, **sections).pixels for each in (daemon, as_gpu))
    assert first.std() > 20
    assert np.abs(first.astype(int) - second).max() <= 2
