"""Makes small model files for tests."""

from __future__ import annotations

import base64
import io
import json
import struct
import zipfile
from typing import Any

import numpy as np
from PIL import Image

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
QUARTERS = [[RED, GREEN], [BLUE, WHITE]]  # rows from the top

# A square 2 m across that faces +Z, with glTF's UVs.
CORNERS = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
UVS = [(0, 1), (1, 1), (1, 0), (0, 0)]
TRIANGLES = [0, 1, 2, 0, 2, 3]

COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


def picture(rows: Any = QUARTERS, kind: str = "png", cell: int = 16, dtype: str = "uint8") -> bytes:
    """Returns an image file in which each value of `rows` fills a square."""
    out = io.BytesIO()
    Image.fromarray(np.array(rows, dtype).repeat(cell, 0).repeat(cell, 1)).save(out, kind)
    return out.getvalue()


def archive(files: dict[str, bytes | str]) -> bytes:
    """Returns a zip."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as opened:
        for name, content in files.items():
            opened.writestr(name, content)
    return out.getvalue()


def data_uri(data: bytes) -> str:
    """Returns bytes as a glTF embeds them."""
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


class Gltf:
    """An unlit square, to which a test adds what it is about through `document`, `primitive` and `material`."""

    def __init__(self) -> None:
        self.data = b""
        self.document: dict[str, Any] = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}]}
        attributes = {"POSITION": self.accessor(CORNERS), "TEXCOORD_0": self.accessor(UVS)}
        self.primitive: dict[str, Any] = {"attributes": attributes, "indices": self.accessor(TRIANGLES, "uint16"),
                                          "material": 0}
        self.material: dict[str, Any] = {"pbrMetallicRoughness": {}, "extensions": {"KHR_materials_unlit": {}}}
        self.node: dict[str, Any] = {"mesh": 0}
        self.document.update(meshes=[{"primitives": [self.primitive]}], materials=[self.material], nodes=[self.node])

    def add(self, array: str, item: Any) -> int:
        """Appends to one of the document's arrays, and returns the index."""
        self.document.setdefault(array, []).append(item)
        return len(self.document[array]) - 1

    def view(self, data: bytes) -> int:
        """Adds a buffer view."""
        index = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)})
        self.data += data + bytes(-len(data) % 4)
        return index

    def accessor(self, values: Any, dtype: str = "float32", **extra: Any) -> int:
        """Adds an accessor of numbers or of tuples."""
        array = np.array(values, dtype).reshape(len(values), -1)
        return self.add("accessors", {"bufferView": self.view(array.tobytes()), "componentType": COMPONENTS[dtype],
                                      "count": len(array), "type": TYPES[array.shape[1]], **extra})

    def texture(self, image: bytes | str, **reference: Any) -> dict[str, Any]:
        """Adds an image's bytes or its URI, and returns a material's reference to it."""
        source = {"uri": image} if isinstance(image, str) else {"bufferView": self.view(image), "mimeType": "image/png"}
        return {"index": self.add("textures", {"source": self.add("images", source)}), **reference}

    def painted(self, image: bytes | str, **reference: Any) -> Gltf:
        """Sets the base colour texture."""
        self.material["pbrMetallicRoughness"]["baseColorTexture"] = self.texture(image, **reference)
        return self

    def animate(self, name: str, path: str, values: Any, interpolation: str = "LINEAR", node: int = 0) -> Gltf:
        """Adds an animation with keys at 0 and 4 seconds."""
        sampler = {"input": self.accessor([0, 4]), "output": self.accessor(values), "interpolation": interpolation}
        channel = {"sampler": 0, "target": {"node": node, "path": path}}
        self.add("animations", {"name": name, "samplers": [sampler], "channels": [channel]})
        return self

    def text(self, uri: str | None = None) -> bytes:
        """Returns a .gltf whose buffer is at `uri`, or else embedded."""
        buffers = [{"byteLength": len(self.data), "uri": uri or data_uri(self.data)}]
        return json.dumps({**self.document, "buffers": buffers}).encode()

    def binary(self) -> bytes:
        """Returns a .glb."""
        text = json.dumps({**self.document, "buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


# The same square in the older formats, whose UVs count from the bottom.
OBJ = """mtllib square.mtl
v -1 -1 0
v 1 -1 0
v 1 1 0
v -1 1 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
usemtl paint
f 1/1 2/2 3/3 4/4
"""

PLY = """ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
end_header
-1 -1 0 200 100 50
1 -1 0 200 100 50
1 1 0 200 100 50
-1 1 0 200 100 50
4 0 1 2 3
"""

# In half metres, with Z up.
COLLADA = """<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
<library_images><image id="image"><init_from>paint.png</init_from></image></library_images>
<library_effects><effect id="effect"><profile_COMMON><technique sid="t"><lambert>
  <diffuse><texture texture="image" texcoord="uv"/></diffuse></lambert></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="paint"><instance_effect url="#effect"/></material></library_materials>
<library_geometries><geometry id="square"><mesh>
  <source id="xyz"><float_array id="xyzs" count="12">-2 0 -2 2 0 -2 2 0 2 -2 0 2</float_array><technique_common>
    <accessor source="#xyzs" count="4" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
    <param name="Z" type="float"/></accessor></technique_common></source>
  <source id="st"><float_array id="sts" count="8">0 0 1 0 1 1 0 1</float_array><technique_common>
    <accessor source="#sts" count="4" stride="2"><param name="S" type="float"/><param name="T" type="float"/>
    </accessor></technique_common></source>
  <vertices id="corners"><input semantic="POSITION" source="#xyz"/></vertices>
  <triangles count="2" material="paint"><input semantic="VERTEX" source="#corners" offset="0"/>
    <input semantic="TEXCOORD" source="#st" offset="0" set="0"/><p>0 1 2 0 2 3</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene"><node id="node"><instance_geometry url="#square">
  <bind_material><technique_common><instance_material symbol="paint" target="#paint"/></technique_common>
  </bind_material></instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>
"""

# In centimetres, with Z up. "Slide" moves it 4 m east in 4 s; a second is 46186158000 ticks.
FBX = r"""; FBX 7.4.0 project file
FBXHeaderExtension: { FBXVersion: 7400
}
GlobalSettings: { Properties70: {
  P: "UpAxis", "int", "Integer", "", 2
  P: "UpAxisSign", "int", "Integer", "", 1
  P: "UnitScaleFactor", "double", "Number", "", 1
} }
Objects: {
  Geometry: 1, "Geometry::", "Mesh" {
    Vertices: *12 { a: -100,0,-100,100,0,-100,100,0,100,-100,0,100 }
    PolygonVertexIndex: *4 { a: 0,1,2,-4 }
    LayerElementUV: 0 { MappingInformationType: "ByPolygonVertex"
      ReferenceInformationType: "Direct"
      UV: *8 { a: 0,0,1,0,1,1,0,1 } }
    LayerElementMaterial: 0 { MappingInformationType: "AllSame"
      ReferenceInformationType: "IndexToDirect"
      Materials: *1 { a: 0 } }
    Layer: 0 {
      LayerElement: { Type: "LayerElementUV"
        TypedIndex: 0 }
      LayerElement: { Type: "LayerElementMaterial"
        TypedIndex: 0 } } }
  Model: 2, "Model::square", "Mesh" { Version: 232 }
  Material: 3, "Material::paint", "" { ShadingModel: "lambert" }
  Texture: 4, "Texture::paint", "" { RelativeFilename: "C:\art\paint.png" }
  AnimationStack: 5, "AnimStack::Slide", "" { Version: 1 }
  AnimationLayer: 6, "AnimLayer::base", "" { Version: 1 }
  AnimationCurveNode: 7, "AnimCurveNode::T", "" { Version: 1 }
  AnimationCurve: 8, "AnimCurve::", "" {
    KeyTime: *2 { a: 0,184744632000 }
    KeyValueFloat: *2 { a: 0,400 } }
}
Connections: {
  C: "OO",2,0
  C: "OO",1,2
  C: "OO",3,2
  C: "OP",4,3, "DiffuseColor"
  C: "OO",6,5
  C: "OO",7,6
  C: "OP",7,2, "Lcl Translation"
  C: "OP",8,7, "d|X"
}
"""


def stl(binary: bool) -> bytes:
    """Returns the square with the zero normals that many programs write."""
    facets = [[CORNERS[i] for i in TRIANGLES[at:at + 3]] for at in (0, 3)]
    if binary:
        return bytes(80) + struct.pack("<I", 2) + b"".join(
            np.array([(0, 0, 0), *facet], "<f4").tobytes() + bytes(2) for facet in facets)
    loops = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in facet) for facet in facets)
    return ("solid s\n" + "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
            + "endsolid s\n").encode()
