// The vertex stage of a pass that covers its target, at the depth of the sky.

#include "common/frame.glsl"

noperspective VARYING vec2 v_uv;
noperspective VARYING vec3 v_ray;

#if defined(VERTEX)
void main()
{
    v_uv = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    v_ray = ray_at(v_uv);
    gl_Position = vec4(v_uv * 2.0 - 1.0, 0.0, 1.0);
}
#endif
