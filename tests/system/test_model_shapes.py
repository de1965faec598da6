"""Scans, CAD exports and point clouds: their sides, normals, colours and sizes."""

import subprocess

import numpy as np
import pytest

from models import COLLADA, CORNERS, Gltf, archive, picture
from plain import CUBE, FACETS, INDICES, RGB, SIDES, XYZ, obj, ply, stl, three_mf
from textures import TILES
from uploads import assert_square, colors, is_near, quarters, silhouette, upload, view

(RED, GREEN), (BLUE, YELLOW) = TILES
RUST = (200, 100, 50)
FACING = (128, 128, 255)  # +Z, in the normal channel
ENCODINGS = pytest.mark.parametrize("encoding", ["ascii", "binary_little_endian", "binary_big_endian"])


def ball(radius, rings, centre=(0, 0, 0)):
    """Returns its vertices and faces."""
    down, around = np.meshgrid(np.linspace(0, np.pi, rings + 1), np.arange(2 * rings) * np.pi / rings, indexing="ij")
    vertices = np.dstack([np.sin(down) * np.sin(around), np.cos(down), np.sin(down) * np.cos(around)]).reshape(-1, 3)
    width = 2 * rings
    faces = [[(ring + i) * width + (step + j) % width for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
             for ring in range(rings) for step in range(width)]
    return (vertices * radius + centre).round(6).tolist(), faces


@pytest.mark.parametrize("name, content", [
    ("back.obj", obj(CORNERS, [(3, 2, 1, 0)])),
    ("back.stl", stl([[CORNERS[i] for i in facet] for facet in ((2, 1, 0), (3, 2, 0))])),
    ("back.ply", ply("ascii", vertex=(XYZ, CORNERS), face=([INDICES], [([3, 2, 1, 0],)]))),
], ids=["obj", "stl", "ply"])
def test_a_sheet_is_seen_from_behind(daemon, name, content):
    assert_square(upload(daemon, name, content))
    assert is_near(view(daemon, name, channel="normal")[40, 40][:3], FACING)


@pytest.mark.parametrize("name, content", [
    ("mixed.obj", obj(CUBE, [side[::-1] if i % 2 else side for i, side in enumerate(SIDES)])),
    ("same-normals.stl", stl(CUBE[FACETS], normal=(0, 0, 1))),
    ("padded.stl", stl(CUBE[FACETS]) + bytes(37)),
    ("called-solid.stl", stl(CUBE[FACETS], b"solid part") + b"\r\n"),
], ids=["mixed-winding", "same-normals", "padded", "called-solid"])
def test_a_cube_is_closed_and_each_side_faces_out(daemon, name, content):
    assert upload(daemon, name, content)["triangles"] == 12
    for rotation in ([0, 0, 0], [0, 90, 0], [0, 180, 0], [0, 270, 0], [90, 0, 0], [270, 0, 0]):
        assert is_near(view(daemon, name, channel="normal", rotation=rotation)[30:50, 30:50, :3], FACING)
        assert view(daemon, name, channel="depth", rotation=rotation)[40, 40] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize("color", [np.divide(RUST, 255).round(5), RUST], ids=["shares", "bytes"])
def test_an_objs_vertex_colours_are_shown_as_they_are(daemon, color):
    upload(daemon, "coloured.obj", obj([(*corner, *color) for corner in CORNERS], [range(4)]))
    assert is_near(quarters(daemon, "coloured.obj"), RUST)


@ENCODINGS
def test_a_plys_faces_have_colours_of_their_own(daemon, encoding):
    grid = [(x, y, 0) for y in (1, 0, -1) for x in (-1, 0, 1)]
    faces = [([at, at + 3, at + 4, at + 1], *color) for at, color in zip((0, 1, 3, 4), (RED, GREEN, BLUE, YELLOW))]
    upload(daemon, "faces.ply", ply(encoding, vertex=(XYZ, grid), face=([INDICES, *RGB], faces)))
    assert is_near(quarters(daemon, "faces.ply"), TILES)


@ENCODINGS
def test_a_plys_texture_has_seams_where_its_faces_say(daemon, encoding):
    grid = [(x, y, 0) for y in (1, -1) for x in (-1, 0, 1)]
    faces = [([0, 3, 4, 1], [0.75, 0.25] * 4), ([1, 4, 5, 2], [0.25, 0.75] * 4)]
    model = ply(encoding, "TextureFile a.png", vertex=(XYZ, grid),
                face=([INDICES, ("list uchar float", "texcoord")], faces))
    upload(daemon, "seam.zip", archive({"a.ply": model, "a.png": picture(TILES)}))
    assert is_near(colors(daemon, "seam.zip", (-0.9, 0), (-0.1, 0), (0.1, 0), (0.9, 0)), [YELLOW, YELLOW, RED, RED])


@pytest.mark.parametrize("header, bits, middle", [
    (b"COLOR=" + bytes([*RUST, 255]), (31, 0x8000, 31 << 10), RUST),
    (b"VisCAM", (0x8000 | 31 << 10, 0x8000 | 31 << 5, 0x8000 | 31), (0, 255, 0)),
], ids=["magics", "viscam"])
def test_an_stls_facets_have_colours(daemon, header, bits, middle):
    facets = [[(x - 0.5, -1, 0), (x + 0.5, -1, 0), (x, 1, 0)] for x in (-1, 0, 1)]
    upload(daemon, "facets.stl", stl(facets, header, attributes=bits))
    assert is_near(colors(daemon, "facets.stl", (-1, -0.5), (0, -0.5), (1, -0.5)), [(255, 0, 0), middle, (0, 0, 255)])


def test_a_colladas_colour_may_be_indented(daemon):
    indented = COLLADA.replace('<texture texture="image" texcoord="uv"/>', "<color>\n\t 1 0 0 1\n </color>")
    upload(daemon, "indented.dae", indented)
    assert is_near(quarters(daemon, "indented.dae"), (255, 0, 0))


@pytest.mark.parametrize("name, write", [
    ("ball.obj", obj),
    ("ball.ply", lambda vertices, faces: ply("binary_little_endian", vertex=([("double", a) for a in "xyz"], vertices),
                                             face=([INDICES], [(face,) for face in faces]))),
], ids=["obj", "ply"])
def test_a_survey_far_from_the_origin_keeps_its_shape(daemon, name, write):
    normals = []
    for centre in ((0, 0, 0), (500000, 7500000, 100)):
        reply = upload(daemon, name, write(*ball(2, 12, centre)))
        assert reply["bounds"]["min"] == pytest.approx(np.subtract(centre, 2), abs=1e-3)
        normals.append(view(daemon, name, channel="normal", fit=2))
    assert (normals[0] != normals[0][0, 0]).any() and np.abs(normals[0] - normals[1]).mean() < 0.05


@pytest.mark.parametrize("quality", ["low", "high"])
def test_an_inner_shell_never_shows_through(daemon, quality):
    outer, inner = ball(2.5, 24), ball(2.475, 24)
    model = f"mtllib a.mtl\nusemtl red\n{obj(*outer)}usemtl grey\n{obj(*inner, 1 + len(outer[0]))}"
    materials = "newmtl red\nKd 1 0 0\nnewmtl grey\nKd 0 1 1\n"
    reply = upload(daemon, "shells.zip", archive({"a.obj": model, "a.mtl": materials}))
    assert reply["bounds"]["max"] == pytest.approx([2.5] * 3, abs=1e-3)
    objects = {f"at-{far}": {"model": "shells.zip", "position": [far * (i - 2.5) / 4, 50, -far],
                             "rotation": [20 * i, 30 * i, 0], "material": {"unlit": True}}
               for i, far in enumerate((20, 30, 45, 70, 100, 150))}
    state = {"objects": objects, "render": {"quality": quality}, "weather": {"fog": 0},
             "views": {"main": {"camera": {"position": [0, 50, 0], "yaw": 0, "pitch": 0},
                                "post": {"tonemap": "none", "bloom": 0, "antialias": "off"}}}}
    image = daemon.still(state, width=240, height=135, samples=1).astype(int)
    assert (image[..., 0] > image[..., 1] + 150).sum() > 1000 and (image[..., 1] > image[..., 0] + 150).sum() == 0


def test_dracos_indices_may_be_declared_as_32_bits(daemon, tmp_path):
    (tmp_path / "cube.obj").write_text(obj(CUBE, FACETS))
    subprocess.run(["draco_encoder", "-i", "cube.obj", "-o", "cube.drc"], cwd=tmp_path, check=True, capture_output=True)
    model = Gltf()
    packing = {"bufferView": model.view((tmp_path / "cube.drc").read_bytes()), "attributes": {"POSITION": 0}}
    model.primitive.update(
        attributes={"POSITION": model.add("accessors", {"componentType": 5126, "count": 8, "type": "VEC3"})},
        indices=model.add("accessors", {"componentType": 5125, "count": 36, "type": "SCALAR"}),
        extensions={"KHR_draco_mesh_compression": packing})
    model.material["pbrMetallicRoughness"]["baseColorFactor"] = [1, 0, 0, 1]
    model.document["extensionsRequired"] = model.document["extensionsUsed"] = ["KHR_draco_mesh_compression"]
    reply = upload(daemon, "draco.glb", model.binary())
    assert (reply["triangles"], reply["bounds"]["max"]) == (12, pytest.approx([1, 1, 1], abs=1e-3))
    assert is_near(quarters(daemon, "draco.glb"), (255, 0, 0))


@pytest.mark.parametrize("group, entry", [("basematerials", '<base name="a" displaycolor="#%02X%02X%02X"/>'),
                                          ("m:colorgroup", '<m:color color="#%02x%02x%02xff"/>')],
                         ids=["basematerials", "colorgroup"])
def test_a_3mf_has_its_colours_its_unit_and_z_up(daemon, group, entry):
    parts = {"3D/3dmodel.model": three_mf(group, entry), "Metadata/thumbnail.png": picture()}
    reply = upload(daemon, "parts.3mf", archive(parts))
    assert reply["bounds"]["max"] == pytest.approx([1.25, 0.5, 0.1], abs=1e-4)
    assert is_near(colors(daemon, "parts.3mf", (-1, 0), (0, 0), (1, 0)), [RED, GREEN, BLUE])


def tiled_points(side):
    steps = np.linspace(-1, 1, side).tolist()
    return [(x, y, 0, *TILES[y < 0][x > 0]) for y in steps for x in steps]


def gltf_points():
    model, points = Gltf(), np.array(tiled_points(12))
    model.document["meshes"][0]["primitives"] = [{"mode": 0, "material": 0, "attributes": {
        "POSITION": model.accessor(points[:, :3]),
        "COLOR_0": model.accessor(((points[:, 3:] / 255 + 0.055) / 1.055) ** 2.4)}}]
    return model.binary()


@pytest.mark.parametrize("name, make", [
    ("points.ply", lambda: ply("ascii", vertex=(XYZ + RGB, tiled_points(12)))),
    ("no-faces.ply", lambda: ply("binary_little_endian", vertex=(XYZ + RGB, tiled_points(12)), face=([INDICES], []))),
    ("points.obj", lambda: obj(tiled_points(12), [])),
    ("points.glb", gltf_points),
])
def test_a_point_cloud_is_drawn_in_its_colours_and_labelled(daemon, name, make):
    reply = upload(daemon, name, make())
    assert (reply["points"], reply["triangles"], reply["warnings"]) == (144, 0, [])
    assert is_near(quarters(daemon, name), TILES)
    covered = silhouette(daemon, name)
    assert np.abs(covered).max() < 1.2 and (np.abs(covered).max(1) < 1).sum() == 80 * 80


def test_a_far_point_cloud_is_thinned_and_stays_whole(daemon):
    upload(daemon, "dense.ply", ply("binary_little_endian", vertex=(XYZ + RGB, tiled_points(200))))
    assert is_near(quarters(daemon, "dense.ply"), TILES)
    assert (view(daemon, "dense.ply", channel="tag")[31:49, 31:49] == 9).all()


def test_a_model_is_the_same_from_near_and_far_whichever_was_seen_first(start_daemon):
    def depths(*distances):
        daemon = start_daemon()
        return {distance: daemon.still({"objects": {"house": {"model": "house"}},
                                        "views": {"main": {"camera": {"position": [0, 3, distance], "yaw": 0}}}},
                                       channel="depth") for distance in distances}

    approaching, leaving = depths(40, 7), depths(7, 40)
    assert all((approaching[distance] == leaving[distance]).all() for distance in (7, 40))
    assert approaching[7][45, 80] < 3 and approaching[40][40, 80] < 36
