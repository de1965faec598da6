/** The yard as a user of three.js would set it up, read out as JPEG. yard.py gives the layout. */

import * as THREE from "three";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

async function buildScene(renderer, yard) {
  const scene = new THREE.Scene();
  scene.background = new THREE.Color("#8fb4dc");
  scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment()).texture;
  scene.environmentIntensity = 0.4;

  const sun = new THREE.DirectionalLight("#ffffff", 3);
  sun.position.set(0, 18, 9);
  sun.castShadow = true;
  sun.shadow.mapSize.set(1024, 1024);
  const ground = new THREE.Mesh(new THREE.PlaneGeometry(2000, 2000), new THREE.MeshStandardMaterial({ color: "#909090" }));
  ground.rotation.x = -Math.PI / 2;
  ground.receiveShadow = true;
  scene.add(sun, ground);

  const model = (await new GLTFLoader().loadAsync(yard.model)).scene;
  model.traverse((node) => (node.castShadow = node.receiveShadow = true));
  const bounds = new THREE.Box3().setFromObject(model);
  const scale = yard.size / Math.max(...bounds.getSize(new THREE.Vector3()));
  const centre = bounds.getCenter(new THREE.Vector3());
  for (const [x, z] of yard.spots) {
    const copy = model.clone();
    copy.scale.setScalar(scale);
    copy.position.set(x - centre.x * scale, -bounds.min.y * scale, z - centre.z * scale);
    scene.add(copy);
  }
  return scene;
}

window.measure = async (yard, seconds) => {
  const renderer = new THREE.WebGLRenderer({ antialias: false, powerPreference: "high-performance" });
  renderer.setSize(yard.width, yard.height);
  renderer.shadowMap.enabled = true;
  renderer.shadowMap.type = THREE.PCFShadowMap;
  renderer.toneMapping = THREE.AgXToneMapping;
  const scene = await buildScene(renderer, yard);
  const camera = new THREE.PerspectiveCamera(yard.fov, yard.width / yard.height, 0.1, 2000);

  function frame() {
    const angle = THREE.MathUtils.degToRad((performance.now() / 1000) * yard.degrees_per_second);
    camera.position.set(yard.radius * Math.sin(angle), yard.eye_height, yard.radius * Math.cos(angle));
    camera.lookAt(0, yard.size / 2, 0);
    renderer.render(scene, camera);
    return renderer.domElement.toDataURL("image/jpeg", 0.8);
  }

  let picture = "";
  for (let i = 0; i < 5; i++) picture = frame();
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < seconds * 1000; count++) picture = frame();
  const gl = renderer.getContext();
  const device = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
  return { fps: (count * 1000) / (performance.now() - start), device, version: THREE.REVISION, picture };
};
