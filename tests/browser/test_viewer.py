"""The viewer and the API page, driven as a user would drive them."""

import subprocess
import time

import numpy as np
import pytest
from harness import decode, wait_for
from maps import Map
from models import Gltf
from labels import calibrated
from proxy import nginx_in_front
from selenium.webdriver import Keys
from streams import Mjpeg, metric

pytestmark = pytest.mark.once

CENTRE = (512, 288)
PYRAMID = b"v -1 0 -1\nv 1 0 -1\nv 0 0 1\nv 0 2 0\nf 1 4 2\nf 2 4 3\nf 3 4 1\n"
FAKE_GAMEPAD = """
window.pad = {axes: [0, 0, 0, 0], buttons: Array.from({length: 16}, () => ({value: 0}))};
navigator.getGamepads = () => [window.pad];
dispatchEvent(new Event("gamepadconnected"));
"""


def camera(daemon, view="main"):
    return daemon.get(f"views/{view}")["camera"]


def comes_to_rest(daemon):
    before = camera(daemon)
    time.sleep(0.2)
    return camera(daemon) == before


def private_views(daemon):
    return [name for name in daemon.get("views") if name != "main"]


def open_folders(page, *titles):
    """A folder is filled by its `toggle` event, which the browser fires some time after the click."""
    for depth in range(1, len(titles) + 1):
        folder = " > ".join(f'[data-folder="{title}"]' for title in titles[:depth])
        page.click(f"{folder} > summary")
        page.find(f"{folder} > :not(summary)")


def type_into(box, text):
    box.send_keys(Keys.CONTROL, "a")
    box.send_keys(text, Keys.ENTER)


def test_the_picture_fills_the_window_and_follows_the_world(daemon, page):
    assert page.find("#picture").size == {"width": 1024, "height": 576}
    assert page.brightness() == pytest.approx(decode(daemon.snapshot()).mean(), abs=4)
    daemon.patch("post", {"exposure": -8})
    wait_for(lambda: page.brightness() < 30, "a dark picture")


def test_weather_and_time_controls_act_and_show_what_others_do(daemon, page):
    page.click('#weather [value="blizzard"]')
    wait_for(lambda: daemon.get("weather")["snow"] == 1)
    page.find('[aria-label="Time of day"]').send_keys(Keys.ARROW_RIGHT * 3)
    wait_for(lambda: daemon.get("time")["hour"] == pytest.approx(12.25))

    daemon.patch("state", {"weather": {"preset": "fog", "wind_speed": 17}, "time": {"hour": "06:30"}})
    page.find('#weather [value="fog"][aria-pressed="true"]')
    page.wait_for_text("#time output", "06:30")
    assert page.find('[aria-label="Time of day"]').get_property("value") == "390"
    assert page.find('[aria-label="Wind"]').get_property("value") == "17"

    page.click('[aria-label="Let the day run"]')
    wait_for(lambda: daemon.get("time")["hour"] > 6.55, "the day to run")


def test_each_weather_button_lights_for_its_own_preset(daemon, page):
    buttons = page.all("#weather .tiles button")
    presets = daemon.get("openapi.json")["components"]["schemas"]["weather"]["properties"]["preset"]["enum"]
    assert [button.get_property("value") for button in buttons] == presets
    for button in buttons:
        daemon.patch("weather", {"preset": button.get_property("value")})
        wait_for(lambda: button.get_attribute("aria-pressed") == "true", button.text, 10)


def test_scenes_and_bookmarks_and_names_that_stay_text(daemon, page):
    name = "<img src=x onerror=alert(1)>"
    daemon.put(f"scenes/{name.replace(' ', '%20')}",
               {"clock": {"paused": True}, "bookmarks": {"high": {"position": [1, 50, 2]}}})
    page.click(f'#place [value="{name}"]')
    page.click('#place [value="high"]')
    wait_for(lambda: camera(daemon)["position"] == [1, 50, 2])
    assert page.text("#caption").startswith(name) and not page.all("img")
    page.click('#place [value="empty"]')
    wait_for(lambda: daemon.get("status")["scene"] == "empty")
    daemon.delete(f"scenes/{name.replace(' ', '%20')}")


def test_all_settings_come_from_the_schema_and_errors_show_in_place(daemon, page):
    open_folders(page, "All settings", "Sky")
    sky = daemon.get("openapi.json")["components"]["schemas"]["sky"]["properties"]
    assert [each.get_attribute("data-field") for each in page.all('[data-folder="Sky"] > .field')] == \
        [f"sky.{name}" for name in sky]
    base = '[data-field="sky.cloud_base"]'
    assert sky["cloud_base"]["description"] in page.text(base)

    type_into(page.find(f"{base} [type=number]"), "2500")
    wait_for(lambda: daemon.get("sky")["cloud_base"] == 2500)
    type_into(page.find(f"{base} [type=number]"), "5")
    page.wait_for_text(f"{base} .error", daemon.request("PATCH", "sky", {"cloud_base": 5}).json["detail"])
    page.click(f"{base} button")
    wait_for(lambda: daemon.get("sky")["cloud_base"] == sky["cloud_base"]["default"])


def test_every_group_of_settings_opens(daemon, page):
    daemon.patch("state", {"objects": {"box": {"shape": "box"}}, "lights": {"lamp": {}}})
    while page.run("return [...document.querySelectorAll('details:not([open])')].map((each) => each.open = true)"):
        time.sleep(0.1)
    wait_for(lambda: not page.all("details:not(:has(.field))"), "fields in every group", 20)
    groups = {each.get_attribute("data-folder").lower() for each in page.all('[data-folder="All settings"] > details')}
    assert groups >= {name for name, section in daemon.get("state").items() if isinstance(section, dict)}
    assert len(page.all(".field")) > 100
    type_into(page.find('[data-folder="Lights"] [aria-label="Position 2"]'), "7")
    wait_for(lambda: daemon.get("lights/lamp")["position"] == [0, 7, 0])


@pytest.mark.parametrize("key, axis, sign", [("w", 2, -1), ("d", 0, 1), (Keys.ARROW_DOWN, 2, 1), (Keys.SPACE, 1, 1),
                                             (Keys.SHIFT, 1, -1)], ids=["w", "d", "down", "space", "shift"])
def test_keys_fly_the_camera_while_held(daemon, page, key, axis, sign):
    start = camera(daemon)["position"][axis]
    page.actions().key_down(key).perform()
    wait_for(lambda: (camera(daemon)["position"][axis] - start) * sign > 0.5)
    page.actions().key_up(key).perform()
    wait_for(lambda: comes_to_rest(daemon), patience=20)


def test_keys_are_released_when_the_focus_is_lost(daemon, page):
    page.actions().key_down("w").perform()
    wait_for(lambda: not comes_to_rest(daemon))
    page.run("dispatchEvent(new Event('blur'))")
    wait_for(lambda: comes_to_rest(daemon), patience=20)
    page.actions().key_up("w").perform()


def test_dragging_looks_the_wheel_zooms_and_letters_switch(daemon, page):
    page.drag((400, 300), (256, 300))  # a quarter of the height, with a field of view of 50 degrees
    wait_for(lambda: camera(daemon)["yaw"] == pytest.approx(12.5))
    page.devtools("Input.dispatchMouseEvent", type="mouseWheel", x=300, y=300, deltaX=0, deltaY=-600)
    wait_for(lambda: camera(daemon)["fov"] == pytest.approx(25))
    page.press("f", "c", "p")
    wait_for(lambda: not daemon.get("clock")["paused"])
    assert camera(daemon)["mode"] == "walk" and daemon.get("render")["show_colliders"]
    page.press("?")
    assert "Walk or fly" in page.find("#help").text
    page.press(Keys.ESCAPE, "h")
    assert not page.all("#panel")[0].is_displayed()


def test_pointer_lock_and_full_screen(daemon, page):
    page.drag((300, 100), (300, 100))
    page.press("l")
    wait_for(lambda: page.run("return document.pointerLockElement?.id") == "picture", patience=20)
    page.run("document.querySelector('#picture').dispatchEvent(new PointerEvent('pointermove', {movementX: 100}))")
    wait_for(lambda: camera(daemon)["yaw"] == pytest.approx(10), patience=20)
    page.run("document.exitPointerLock()")
    wait_for(lambda: page.run("return !document.pointerLockElement"))
    page.click('[aria-label="Full screen"]')
    wait_for(lambda: page.run("return Boolean(document.fullscreenElement)"), patience=20)
    page.run("return document.exitFullscreen()")


def test_a_gamepad_steers(daemon, page):
    page.run(FAKE_GAMEPAD + "pad.axes = [0, -1, 0.5, 0.05];")
    wait_for(lambda: camera(daemon)["position"][2] < 19 and camera(daemon)["yaw"] > 2)
    assert camera(daemon)["pitch"] == -5, "a stick at rest is never quite centred"
    page.run("pad.axes = [0, 0, 0, 0]; pad.buttons[3].value = 1;")
    wait_for(lambda: camera(daemon)["mode"] == "walk")


def test_on_a_phone_the_stick_moves_a_pinch_zooms_and_the_panel_fits(daemon, tab):
    daemon.patch("clock", {"paused": True})
    tab.resize(360, 720, ratio=2, touch=True)
    tab.open(daemon.url)
    stick = tab.find("#stick").rect
    tab.touch("Start", (stick["x"] + stick["width"] / 2, stick["y"] + 10))
    wait_for(lambda: camera(daemon)["position"][2] < 19)
    tab.touch("End")
    wait_for(lambda: comes_to_rest(daemon), patience=20)
    for kind, reach in [("Start", 40), ("Move", 80)]:
        tab.touch(kind, (180 - reach, 300), (180 + reach, 300))
    tab.touch("End")
    wait_for(lambda: camera(daemon)["fov"] == pytest.approx(25))

    tab.click('[aria-label="Controls"]')
    for box in [each.rect for each in tab.all("#toolbar button, #panel section button")]:
        assert 0 <= box["x"] and box["x"] + box["width"] <= 360 and box["height"] >= 28


def test_the_keyboard_alone_reaches_the_controls(daemon, page):
    for _ in range(40):
        page.press(Keys.TAB)
        if page.browser.switch_to.active_element.get_property("value") == "rain":
            break
    page.press(Keys.SPACE)
    wait_for(lambda: daemon.get("weather")["rain"] > 0, patience=20)
    assert camera(daemon)["position"] == [0, 5, 20]


def test_a_dropped_model_stands_where_it_was_dropped(daemon, page, tmp_path):
    (tmp_path / "my pyramid.obj").write_bytes(PYRAMID)
    spot = daemon.post("pick", {"x": 0.25, "y": 0.75})["position"]
    page.drop(tmp_path / "my pyramid.obj", 256, 432)
    placed = wait_for(lambda: daemon.get("objects").get("my-pyramid"))
    assert placed["position"] == pytest.approx(spot, abs=0.01)
    assert (placed["model"], placed["fit"]) == ("my pyramid.obj", 2)
    handle = page.find("#handle").rect
    assert (handle["x"] + 19, handle["y"] + 19) == pytest.approx((256, 432), abs=6)


def test_a_clip_that_is_dropped_on_a_model_is_played_by_it(daemon, page, tmp_path):
    body, clip = Gltf(), Gltf().animate("Sway", "translation", [(0, 0, 0), (0.1, 0, 0)])
    body.node["name"] = clip.node["name"] = "root"
    del clip.node["mesh"], clip.document["meshes"]
    (tmp_path / "sway.glb").write_bytes(clip.binary())
    daemon.put("assets/body.glb", body.binary())
    daemon.patch("state", {"objects": {"body": {"model": "body.glb", "position": [0, 2, 10], "scale": 2}},
                           "views": {"main": {"camera": {"look_at": [0, 2, 10]}}}})
    page.drop(tmp_path / "sway.glb", 512, 288)
    page.wait_for_text("#notices", "body plays sway.glb.")
    assert daemon.get("objects/body")["animation"] == "sway.glb"


def test_dropped_elevation_is_flown_to_and_the_place_is_shown(daemon, page, tmp_path):
    (tmp_path / "valley.tif").write_bytes(Map((-46.5, 168.2), lambda east, north: 800 + 0 * east).tiff())
    page.drop(tmp_path / "valley.tif", 512, 288)
    page.wait_for_text("#whereabouts", "46.50000° S · 168.20000° E · 802 m")
    page.find('#place [data-field="camera.geo"] textarea').send_keys("-46.8, 168.5, 3000\t")
    page.wait_for_text("#whereabouts", "46.80000° S · 168.50000° E · 3000 m")


def test_a_bad_file_gets_the_daemons_explanation(daemon, page, tmp_path):
    (tmp_path / "broken.glb").write_bytes(b"not a model")
    page.expected_errors.append("broken.glb")
    page.all("#chooser")[0].send_keys(str(tmp_path / "broken.glb"))
    page.wait_for_text("#notices .error", daemon.request("PUT", "assets/broken.glb", b"not a model").json["detail"])
    assert daemon.get("objects") == {}


def test_a_clicked_object_is_outlined_moved_turned_scaled_and_removed(daemon, page):
    daemon.patch("state", {"objects": {"crate": {"shape": "box", "position": [0, 1, 10], "scale": 2}},
                           "views": {"main": {"camera": {"look_at": [0, 1, 10]}}}})
    page.drag(CENTRE, CENTRE)
    wait_for(lambda: "outline" in daemon.get("objects/crate"))
    handle = page.find("#handle").rect
    page.drag((int(handle["x"]) + 19, int(handle["y"]) + 19), (612, 288))
    wait_for(lambda: daemon.get("objects/crate")["position"] == pytest.approx([1.6, 1, 10], abs=0.15))
    page.find('#inspector [aria-label="Turn"]').send_keys(Keys.END)
    page.find('#inspector [aria-label="Size"]').send_keys(Keys.HOME)
    wait_for(lambda: daemon.get("objects/crate")["scale"] in (0.0625, [0.0625] * 3))
    assert daemon.get("objects/crate")["rotation"] == [0, 180, 0]

    page.click('#inspector [aria-label="Remove"]')
    wait_for(lambda: daemon.get("objects") == {})
    page.click("#notices button")
    assert "outline" not in wait_for(lambda: daemon.get("objects").get("crate"), "the removal to be undone")


@pytest.mark.parametrize("lens", ["fisheye", "360°", "parallel", "barrel"])
def test_an_object_is_pointed_at_and_dragged_through_any_lens(daemon, page, lens):
    daemon.patch("state", {"objects": {"crate": {"shape": "box", "position": [3, 1, 14], "scale": 3}},
                           "views": {"main": {"camera": {"position": [0, 9, 20], "pitch": -35, "roll": 20,
                                                         "extent": 20}}}})
    if lens == "barrel":
        daemon.patch("camera", calibrated("opencv", [110, 112, 83, 41], [-0.2, 0.05, 0.001, 0], (160, 90)))
    else:
        page.click(f'.lenses [value="{lens}"]')
        page.find(f'.lenses [value="{lens}"][aria-pressed="true"]')
    page.press("h")

    def middle():
        tags = daemon.still(channel="tag", width=1024, height=576)
        return np.argwhere(tags == 4).mean(axis=0)[::-1]

    start = middle()
    page.drag(start.astype(int).tolist(), start.astype(int).tolist())
    handle = page.find("#handle")
    wait_for(lambda: np.abs([handle.rect["x"], handle.rect["y"]] - start + 19).max() <= 3, "the handle", 20)
    page.drag(start.astype(int).tolist(), (start + [-60, 10]).astype(int).tolist())
    wait_for(lambda: middle() == pytest.approx(start + [-60, 10], abs=12), "it to follow the pointer", 20)


def test_a_travelling_object_can_be_ridden_and_left(daemon, page):
    daemon.put("objects/tram", {"shape": "box", "path": {"points": [[50, 0, 0], [90, 0, 0]]}})
    page.click('.rides [value="ride tram"]')
    page.find('.rides [aria-pressed="true"]')
    assert camera(daemon)["position"][0] == pytest.approx(50, abs=1) and camera(daemon)["yaw"] == pytest.approx(90)
    page.click('.rides [value="ride tram"]')
    wait_for(lambda: "mount" not in camera(daemon))


def test_a_still_is_saved(daemon, page, tmp_path):
    page.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    daemon.patch("stream", {"width": 64, "height": 36})
    wait_for(lambda: page.find("#picture").get_property("width") == 64)
    page.click('[aria-label="Save a still"]')
    (saved,) = wait_for(lambda: list(tmp_path.glob("fjord-empty-*.png")))
    assert decode(saved.read_bytes()).shape == (108, 192, 3)


def test_a_link_restores_camera_time_and_weather(daemon, page):
    initial = daemon.get("state")
    daemon.patch("state", {"views": {"main": {"camera": {"position": [1.5, -2, 3], "yaw": 77}}},
                           "time": {"date": "2030-01-02", "hour": 9.5}, "weather": {"preset": "storm"}})
    wanted = daemon.get("state")
    page.wait_for_text("#caption", "09:30")
    page.click('[aria-label^="Copy a link"]')
    link = page.find("#notices pre").text
    page.browser.get("about:blank")
    daemon.put("state", initial)
    page.open(link)
    wait_for(lambda: daemon.get("state") == wanted, patience=20)


def test_the_last_change_is_offered_as_a_curl_command_that_works(daemon, page):
    page.click('#weather [value="rain"]')
    rain = wait_for(lambda: daemon.get("weather")["rain"])
    page.find('#weather [value="rain"][aria-pressed="true"]')
    page.click('[aria-label$="curl"]')
    daemon.patch("weather", {"preset": "clear"})
    subprocess.run(page.find("#notices pre").text, shell=True, check=True, capture_output=True)
    assert daemon.get("weather")["rain"] == rain


def test_a_private_view_leaves_the_shared_one_alone_and_ends_with_the_page(daemon, page):
    shared = daemon.get("views/main")
    page.resize(920, 200)
    page.click("#private")
    (view,) = wait_for(lambda: private_views(daemon))
    page.wait_for_text("#caption", "private")
    page.drag((400, 100), (300, 100))
    wait_for(lambda: camera(daemon, view)["yaw"] > 1)
    page.resize(100, 60, ratio=2)
    wait_for(lambda: page.find("#picture").get_property("width") == 200, "the view to follow the window")
    assert daemon.get("views/main") == shared
    page.browser.get("about:blank")
    wait_for(lambda: not private_views(daemon), patience=20)


@pytest.mark.parametrize("alone", [True, False])
def test_fitting_to_the_window_surprises_no_other_viewer(daemon, page, alone):
    page.resize(920, 200)
    with Mjpeg(daemon) as other:
        if alone:
            other.close()
        wait_for(lambda: daemon.get("status")["views"]["main"]["viewers"] == 2 - alone)
        page.click("#fit")
        wait_for(lambda: page.find("#picture").get_property("width") == 920)
        assert (daemon.get("stream")["width"], len(private_views(daemon))) == ((920, 0) if alone else (160, 1))


def test_statistics_show_what_was_measured_and_the_device(daemon, page):
    page.press("i", "p")
    wait_for(lambda: float((page.text("#statistics dd") or "0").split()[0]) > 0, "a frame rate")
    wait_for(lambda: page.text("#statistics dd:nth-of-type(3)").endswith(" ms"), "a latency")
    status, shown = daemon.get("status"), page.text("#statistics")
    assert status["device"]["renderer"] in shown and ("CPU" in shown) == status["device"]["software"]
    assert any(name in shown for name in status["views"]["main"]["passes"])


def test_frames_stop_while_the_tab_is_hidden(daemon, page):
    wait_for(lambda: daemon.get("status")["views"]["main"]["viewers"] == 1)
    viewer = page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    try:
        wait_for(lambda: daemon.get("status")["views"]["main"]["viewers"] == 0, patience=20)
        daemon.patch("post", {"exposure": -8})
    finally:
        page.browser.close()
        page.browser.switch_to.window(viewer)
    wait_for(lambda: page.brightness() < 30, "a fresh picture")


def test_it_asks_for_the_token_and_reconnects_by_itself(start_daemon, tab, tmp_path):
    (tmp_path / "token").write_text("open-sesame")
    daemon = start_daemon("--token-file", tmp_path / "token")
    daemon.headers["Authorization"] = "Bearer open-sesame"
    tab.expected_errors += ["401", "ERR_CONNECTION", "WebSocket connection"]
    tab.browser.get(daemon.url)
    tab.find("#sign-in input").send_keys("a-wrong-one", Keys.ENTER)
    tab.wait_for_text("#sign-in .error", "not one of")
    tab.find("#sign-in input").send_keys("open-sesame", Keys.ENTER)
    tab.wait_for_picture()

    daemon.stop()
    tab.wait_for_text("#connection", "Trying again")
    daemon.env["FJORD_LISTEN"] = str(daemon.port)
    daemon.start()
    tab.wait_for_picture()
    tab.click('#weather [value="fog"]')
    wait_for(lambda: daemon.get("weather")["fog"] > 0)

    tab.run("sessionStorage.clear()")
    tab.open(f"{daemon.url}/?token=open-sesame")
    assert "token" not in tab.browser.current_url


def test_it_works_under_the_shipped_proxys_sub_path(daemon, tab, tmp_path):
    daemon.patch("clock", {"paused": True})
    (tmp_path / "proxied.obj").write_bytes(PYRAMID)
    with nginx_in_front(daemon, tmp_path) as port:
        tab.open(f"http://127.0.0.1:{port}/fjord/")
        tab.drop(tmp_path / "proxied.obj", 300, 500)
        wait_for(lambda: "proxied" in daemon.get("objects"))
        tab.browser.get("about:blank")


def test_a_bare_img_shows_a_paused_scenes_latest_frame(daemon, tab):
    daemon.patch("clock", {"paused": True})
    tab.browser.get(f"{daemon.url}/api.html")
    tab.run("document.body.prepend(Object.assign(new Image(), {src: 'stream.mjpg'}))")
    for exposure, is_shown in [(4, lambda level: level > 200), (-8, lambda level: 0 < level < 30)]:
        daemon.patch("post", {"exposure": exposure})
        wait_for(lambda: is_shown(decode(tab.find("img").screenshot_as_png)[20:70, 20:140, :3].mean() + 0.1),
                 patience=20)
    tab.browser.refresh()  # a page that is only left may be kept for the way back, with its stream
    wait_for(lambda: metric(daemon, "fjord_streams") == 0, patience=20)


def test_the_api_page_lists_every_route_and_runs_its_examples(daemon, tab):
    tab.browser.get(f"{daemon.url}/api.html")
    for route, shown in [("PATCH /api/v1/weather", "pre"), ("PUT /api/v1/objects/{id}", "pre"),
                         ("GET /snapshot.jpg", "img")]:
        tab.click(f'[data-route="{route}"] summary')
        tab.click(f'[data-route="{route}"] button')
        tab.find(f'[data-route="{route}"] .reply {shown}')
    assert daemon.get("weather")["snow"] == 1 and "ball" in daemon.get("objects")
    listed = tab.run("return [...document.querySelectorAll('.route')].map((card) => card.dataset.route)")
    assert set(listed) == {f"{method.upper()} {path}" for path, methods in daemon.get("openapi.json")["paths"].items()
                           for method in methods if method != "post" or "patch" not in methods}


def test_the_pages_forbid_all_that_is_not_their_own(daemon):
    policy = daemon.request("GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "http" not in policy
