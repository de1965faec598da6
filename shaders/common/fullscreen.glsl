// The vertex stage of a pass that covers its target, at the depth of the sky. With WITH_RAYS defined it also
// gives each pixel's ray.

#include "common/math.glsl"
#include "common/stage.glsl"

noperspective VARYING vec2 v_uv;
#if defined(WITH_RAYS)
#include "common/frame.glsl"
noperspective VARYING vec3 v_ray;
#endif

#if defined(VERTEX)
void main()
{
    v_uv = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(v_uv * 2.0 - 1.0, 0.0, 1.0);
#if defined(WITH_RAYS)
    v_ray = ray_at(v_uv);
#endif
}
#endif
