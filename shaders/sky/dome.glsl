// The one function for the sky in a direction, which the background, reflections and lighting all use.

#include "sky/air.glsl"
#include "sky/aurora.glsl"
#include "sky/cloud_dome.glsl"

#pragma option AURORA 1 spare
#pragma option CLOUDS 1
#pragma option SKYBOX 2

#if SKYBOX == SKYBOX_CUBE
layout(binding = SLOT_SKYBOX) uniform samplerCube skybox;
#else
layout(binding = SLOT_SKYBOX) uniform sampler2D skybox;
#endif

// `blur` is the angle that a pixel covers. The picture's middle, or the cube's +Z face, is at the bearing set.
vec3 skybox_color(vec3 direction, float blur)
{
    vec2 turn = vec2(cos(u_skybox_turn), sin(u_skybox_turn));
    vec3 local = vec3(dot(direction.xz, turn), direction.y, dot(direction.xz, vec2(turn.y, -turn.x)));
    float texels = float(textureSize(skybox, 0).x);
#if SKYBOX == SKYBOX_CUBE
    vec3 color = textureLod(skybox, local, log2(blur * texels / 2.0)).rgb;
#else
    vec2 uv = vec2(atan(local.x, local.z + 1e-9) / TAU + 0.5, acos(clamp(local.y, -1.0, 1.0)) / PI);
    vec3 color = textureLod(skybox, uv, log2(blur * texels / TAU)).rgb;
#endif
    return color * u_skybox_tint;
}

vec4 clouds_toward(vec3 direction)
{
#if CLOUDS
    return mapped_clouds(direction);
#else
    return vec4(0.0);
#endif
}

// `beyond` is what shines from outside the atmosphere.
vec3 dome_color(vec3 direction, vec3 beyond, vec4 clouds, float blur)
{
    const float BEYOND_FOG = 1e5; // metres
    vec3 air = sky_color(direction, direction.y);
#if SKYBOX
    vec3 color = skybox_color(direction, blur);
#else
    vec3 color = air + beyond * square(square(1.0 - clouds.a));
#endif
#if AURORA
    color += aurora_light(direction);
#endif
    vec3 own = vec3(0.0), shaded = vec3(1.0);
#if CLOUDS
    // A cloud that stands before the sun shades the haze between it and the eye.
    const vec3 SHADED = vec3(0.62, 0.58, 0.5); // the share of that glow that is lost
    float sunward = square(ramp(0.6, 1.0, dot(direction, u_cloud_light)));
    shaded -= SHADED * clouds.a * sunward * ramp(1.0, 0.75, u_cloud_cover);
    own = cloud_light(clouds, direction);
    color *= 1.0 - clouds.a;
#endif
    color = color * shaded + own;
#if FOG
    color = mix(fog_over(direction, air, vec3(0.0)) * shaded, color, fog_clarity(direction, BEYOND_FOG));
#endif
    return color;
}
