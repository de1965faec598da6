"""Scenes and assets as things that users keep, and the command line's view of scene files."""

import json

import pytest
from harness import ROOT, metadata, run_fjord, wait_for
from models import Gltf, picture
from streams import WebSocket, frame_showing

SCENE = {"weather": {"preset": "fog"}, "objects": {"båt": {"shape": "box", "position": [1, 2, 3]}}}


def test_a_built_in_scene_can_be_fetched_edited_and_kept(daemon):
    document = daemon.get("scenes/empty")
    document["weather"]["fog"] = 0.75
    assert daemon.request("PUT", "scenes/empty", document).status == 409
    assert daemon.request("PUT", "scenes/my%20fog", document).status == 201
    assert daemon.get("scenes/my%20fog") == document
    assert daemon.get("scenes").items() >= {"empty": {"built_in": True}, "my fog": {"built_in": False}}.items()
    state = daemon.patch("state", {"scene": "my fog"})
    assert (state["scene"], state["weather"]["fog"]) == ("my fog", 0.75)
    daemon.delete("scenes/my%20fog")
    assert daemon.request("GET", "scenes/my%20fog").status == 404


def test_every_built_in_scene_is_valid_and_its_portals_lead_somewhere(daemon):
    names = [name for name, scene in daemon.get("scenes").items() if scene["built_in"]]
    states = {name: daemon.patch("state", {"scene": name}) for name in names}
    assert {"village", "empty"} <= states.keys()
    for state in states.values():
        for portal in state["portals"].values():
            assert portal["scene"] in states
            assert "bookmark" not in portal or portal["bookmark"] in states[portal["scene"]]["bookmarks"]


def test_all_that_the_release_built_in_keeps_its_name(daemon):
    released = json.loads((ROOT / "tests/released/names-0.1.0.json").read_text())
    state = daemon.patch("state", {"objects": {name: {"model": name} for name in released["models"]}})
    assert state["objects"].keys() >= set(released["models"])
    for scene, collections in released["scenes"].items():
        state = daemon.patch("state", {"scene": scene})
        for kind, names in collections.items():
            assert set(names) - state[kind].keys() == set(), f"{scene}'s {kind}"


def test_built_in_scenes_leave_as_much_room_for_scatters_and_landforms_as_the_release_did(daemon):
    room = {"village": (13, 38), "island": (12, 39), "lagoon": (10, 53), "gallery": (15, 57)}
    for scene, (scatters, landforms) in room.items():
        forms = daemon.patch("state", {"scene": scene})["terrain"]["relief"]["landforms"]
        state = daemon.patch("state", {
            "scatter": {f"mine-{i}": {"model": "bush", "count": 1} for i in range(scatters)},
            "terrain": {"relief": {"landforms": forms + forms[-1:] * landforms}}})
        assert len(state["terrain"]["relief"]["landforms"]) == len(forms) + landforms


def test_the_live_state_can_be_saved_as_a_scene(daemon):
    state = daemon.patch("state", {**SCENE, "clock": {"paused": True}})
    daemon.post("scene/save", {"name": "kept"})
    daemon.patch("state", {"scene": "empty"})
    assert daemon.patch("state", {"scene": "kept"}) == {**state, "scene": "kept"}


def test_push_and_pop(daemon):
    state = daemon.patch("state", {**SCENE, "clock": {"paused": True}})
    assert daemon.post("scene/push", {"name": "village"})["scene"] == "village"
    assert daemon.get("status")["stack"] == ["empty"]
    assert daemon.post("scene/pop") == state
    assert daemon.request("POST", "scene/pop").status == 409


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_scene_files_are_read_as_editors_save_them(daemon, tmp_path, encoding):
    data = json.dumps(SCENE, indent=2, ensure_ascii=False).replace("\n", "\r\n").encode(encoding)
    assert daemon.put("scenes/edited", data) == SCENE
    (tmp_path / "a.json").write_bytes(data)
    assert run_fjord("check", tmp_path / "a.json").returncode == 0


def test_a_mistake_names_its_file_and_place(daemon, tmp_path):
    (tmp_path / "comma.json").write_text('{\n  "weather": {"fog": 1,}\n}')
    (tmp_path / "range.json").write_text('{"lights": {"a": {"intensity": -1}}}')
    (tmp_path / "fine.json").write_text("{}")
    done = run_fjord("check", "comma.json", "range.json", "absent.json", "fine.json", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "fine.json: ok\n")
    comma, out_of_range, absent = done.stderr.splitlines()
    assert "comma.json" in comma and "line 2, column 24" in comma
    assert "range.json: /lights/a/intensity" in out_of_range and "absent.json" in absent

    daemon.put("scenes/good", SCENE)
    assert daemon.request("PUT", "scenes/good", (tmp_path / "range.json").read_bytes()).status == 422
    assert daemon.get("scenes/good") == SCENE


def test_an_asset_comes_back_as_it_was_sent_and_stays_while_in_use(daemon):
    model, path = Gltf().binary(), "assets/stol%20p%C3%A5.glb"
    assert daemon.put(path, model)["triangles"] == 2
    assert daemon.request("PUT", path, b"not a model").status in (400, 422)
    assert daemon.request("GET", path).ok().body == model
    assert daemon.get("assets")["stol på.glb"]["bytes"] == len(model)

    daemon.put("objects/seat", {"model": "stol på.glb"})
    daemon.post("scene/push", {"name": "empty"})
    for refused in (daemon.request("DELETE", path), daemon.request("PUT", path, picture())):
        assert refused.status == 409 and "/objects/seat/model" in refused.json["detail"]
    daemon.post("scene/pop")
    daemon.delete("objects/seat")
    daemon.delete(path)
    assert daemon.request("PUT", "objects/seat", {"model": "stol på.glb"}).status == 422


@pytest.mark.parametrize("name", ["..%2Fstate.json", "a%5Cb", "a%0D%0ALocation:%20x", "%2E%2E", "x" * 128])
def test_names_that_could_be_paths_or_headers_are_refused(daemon, name):
    for kind in ("assets", "scenes"):
        assert daemon.request("PUT", f"{kind}/{name}", {}).status in (400, 404, 422)


def test_walking_into_a_portal_takes_the_viewers_along(daemon):
    daemon.put("scenes/beyond", {"weather": {"preset": "fog"}})
    daemon.patch("state", {"portals": {"door": {"position": [0, 1.5, -2], "on_ground": True, "scene": "beyond"}},
                           "views": {"main": {"camera": {"mode": "walk", "position": [0, 3, -0.8], "speed": 0.5}}}})
    wait_for(lambda: daemon.get("camera")["position"][1] < 1.75, "the camera to land")
    with WebSocket(daemon) as client:
        client.message(type="state")
        client.send({"type": "input", "move": [0, 0, 1]})
        arrival = client.message(type="state")
        assert (arrival["patch"]["scene"], arrival["patch"]["portals"]) == ("beyond", {"door": None})
        assert metadata(frame_showing(client, arrival["revision"]))["camera"]["mode"] == "fly"
        client.send({"type": "input", "move": [0, 0, 0]})
        returned = client.call("POST", "/scene/pop")["body"]["views"]["main"]["camera"]
    assert returned["position"] == pytest.approx([0, 1.7, -1], abs=0.1)


def test_fifty_scene_changes_keep_the_viewers_and_no_gl_objects(start_daemon):
    """Under the sanitizers, the daemon's exit shows that they keep no memory either."""
    daemon = start_daemon()
    daemon.put("assets/square.glb", Gltf().painted(picture()).binary())
    for name, model in (("a", "crate"), ("b", "square.glb")):
        daemon.put(f"scenes/{name}", {"objects": {"thing": {"model": model, "fit": 4}}, "lights": {"lamp": {}},
                                      "water": {"enabled": name == "a", "level": 0.5}, "views": {name: {}},
                                      "weather": {"clouds": 0}})
    held = []
    with WebSocket(daemon, "ack=1") as client:
        for change in range(50):
            frame_showing(client, client.call("PATCH", "/state", {"scene": "ab"[change % 2]})["revision"])
            held.append(daemon.get("status")["views"]["main"]["gl_objects"])
    assert 0 < max(held[-10:]) <= max(held[:10])
