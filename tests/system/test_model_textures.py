"""Textures and skies in the formats and under the names that real software gives them."""

import io
import os

import numpy as np
import pytest
from PIL import Image

from models import OBJ, Gltf, archive, picture
from textures import TILES, dds, etc1s, radiance, uastc
from uploads import colors, is_near, quarters, upload, view

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2  # noqa: E402

(RED, GREEN), (BLUE, YELLOW) = TILES


def painted(statement, files):
    return archive({"square.obj": OBJ, "square.mtl": f"newmtl paint\n{statement}\n", **files})


def tiff(mode="RGB", **options):
    out, image = io.BytesIO(), Image.open(io.BytesIO(picture(TILES))).convert(mode)
    if mode == "RGBA":
        image.putalpha(0)
    image.save(out, "tiff", **options)
    return out.getvalue()


def basis(data):
    model = Gltf().painted(data)
    model.document["images"][0]["mimeType"] = "image/ktx2"
    model.document.update(textures=[{"extensions": {"KHR_texture_basisu": {"source": 0}}}],
                          extensionsUsed=["KHR_texture_basisu"], extensionsRequired=["KHR_texture_basisu"])
    return model.binary()


def scan(header):
    vertices = "-1 -1 0 0 0\n1 -1 0 1 0\n1 1 0 1 1\n-1 1 0 0 1\n"
    properties = "".join(f"property float {name}\n" for name in "xyzst")
    return archive({"tiles.png": picture(TILES), "scan.ply": (
        f"ply\nformat ascii 1.0\n{header}\nelement vertex 4\n{properties}element face 1\n"
        f"property list uchar int vertex_indices\nend_header\n{vertices}4 0 1 2 3\n")})


TILED = {
    "etc1s.glb": lambda: basis(etc1s()),
    "uastc.glb": lambda: basis(uastc()),
    "dxt1.zip": lambda: painted("map_Kd a.dds", {"a.dds": dds(b"DXT1")}),
    "dxt5.zip": lambda: painted("map_Kd a.DDS", {"a.DDS": dds(b"DXT5")}),
    "bgra.zip": lambda: painted("map_Kd a.dds", {"a.dds": dds(b"")}),
    "tiff.zip": lambda: painted("map_Kd a.tif", {"a.tif": tiff()}),
    "lzw.zip": lambda: painted("map_Kd a.tiff", {"a.tiff": tiff(compression="tiff_lzw")}),
    "deflate.zip": lambda: painted("map_Kd a.tif", {"a.tif": tiff(compression="tiff_adobe_deflate")}),
    "clear-tiff.glb": lambda: Gltf().painted(tiff("RGBA")).binary(),
    "underscores.zip": lambda: painted("map_Kd old wood.png", {"textures/old_wood.png": picture(TILES)}),
    "double-ending.zip": lambda: painted("map_Kd wood.tga", {"wood.tga.png": picture(TILES)}),
    "both.zip": lambda: painted("map_Kd C:\\Old Wood.tga", {"old_wood.tga.png": picture(TILES)}),
    "trailing-space.zip": lambda: scan("comment TextureFile tiles.png \t"),
}


@pytest.mark.parametrize("name", TILED)
def test_a_texture_is_found_and_decoded(daemon, name):
    assert upload(daemon, name, TILED[name]())["warnings"] == []
    assert is_near(quarters(daemon, name), TILES, 8)


def test_a_dxt5_keeps_its_alpha(daemon):
    shown = []
    for alpha in (255, 40):
        model = Gltf().painted(dds(b"DXT5", alpha))
        model.material["alphaMode"] = "MASK"
        upload(daemon, "cut-out.glb", model.binary())
        shown.append(view(daemon, "cut-out.glb", channel="tag")[35, 35] == 9)
    assert shown == [True, False]


@pytest.mark.parametrize("data, cause", [(etc1s()[:-20], "damaged"), (dds(b"DXT1")[:200], "damaged"),
                                         (dds(b"DX10")[:128] + bytes([98]) + bytes(2000), "BC7")],
                         ids=["cut-ktx2", "cut-dds", "bc7"])
def test_a_texture_that_cannot_be_decoded_is_named(daemon, data, cause):
    warning, = upload(daemon, "lost.zip", painted("map_Kd lost.dds", {"lost.dds": data}))["warnings"]
    assert "lost.dds" in warning and cause in warning


@pytest.mark.parametrize("options, top_row", [
    ("-s 2 2 1", [RED, GREEN, RED, GREEN]),
    ("-o 0.25 0 0", [RED, GREEN, GREEN, RED]),
    ("-o 0 0.5", [BLUE, BLUE, YELLOW, YELLOW]),
    ("-bm 1 -o 0.5 0 0 -blendu on -s 2 1 1", [GREEN, RED, GREEN, RED]),
    ("-clamp on -s 2 1 1", [RED, GREEN, GREEN, GREEN]),
])
def test_an_mtl_moves_and_repeats_its_texture(daemon, options, top_row):
    upload(daemon, "options.zip", painted(f"map_Kd {options} a.png", {"a.png": picture(TILES)}))
    assert is_near(colors(daemon, "options.zip", *[(x, 0.75) for x in (-0.75, -0.25, 0.25, 0.75)]), top_row)


def test_an_mtls_colour_tints_its_texture(daemon):
    upload(daemon, "tint.zip", painted("Kd 1 0 0\nmap_Kd a.png", {"a.png": picture([[(255, 255, 255)]])}))
    assert is_near(quarters(daemon, "tint.zip"), (255, 0, 0))


@pytest.mark.parametrize("statements, grey", [("d 0.9\nTr 0.9", 243), ("Tr 0.9\nd 0.9", 243), ("Tr 0.9", 89)])
def test_an_mtls_d_wins_over_its_tr(daemon, statements, grey):
    backdrop = "v -3 -3 -1\nv 3 -3 -1\nv 0 3 -1\nusemtl black\nf -3 -2 -1\n"
    upload(daemon, "veil.zip", archive({"a.obj": OBJ + backdrop, "square.mtl":
                                        f"newmtl black\nKd 0 0 0\nnewmtl paint\nKd 1 1 1\n{statements}\n"}))
    assert is_near(colors(daemon, "veil.zip", (0, 0)), grey)


@pytest.mark.parametrize("depth, compression", [(cv2.IMWRITE_EXR_TYPE_HALF, 3), (cv2.IMWRITE_EXR_TYPE_FLOAT, 4)],
                         ids=["half-zip", "float-piz"])
def test_an_exr_is_the_same_sky_as_an_hdr(daemon, tmp_path, depth, compression):
    light = np.array([[(8, 2, 1), (0.25, 0.5, 0.25)], [(1, 1, 4), (0.5, 0.5, 0.125)]], "f4").repeat(16, 0).repeat(32, 1)
    cv2.imwrite(str(tmp_path / "sky.exr"), light[..., ::-1],
                [cv2.IMWRITE_EXR_TYPE, depth, cv2.IMWRITE_EXR_COMPRESSION, compression])
    files = {"sky.exr": (tmp_path / "sky.exr").read_bytes(), "sky.hdr": radiance(light),
             "clipped.hdr": radiance(np.minimum(light, 1))}
    skies = []
    for name, data in files.items():
        upload(daemon, name, data)
        view = {"camera": {"pitch": 30}, "post": {"exposure": -2}}
        skies.append(daemon.still({"sky": {"skybox": name}, "views": {"main": view}}).astype(int))
    assert np.abs(skies[0] - skies[1]).max() <= 2 and np.abs(skies[0] - skies[2]).mean() > 10
