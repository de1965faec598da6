// How values get from C to a shader, and from its vertex stage to its fragment stage.
//
// llvmpipe loads a uniform afresh for every eight pixels, at a twelfth of the cost of a texture lookup for
// each float, while a flat input is free. So on the CPU the vertex stage passes every constant along, and the
// linker drops those that the fragment stage does not read. A GPU reads them directly.

#include "common/interface.h"

#if defined(VERTEX)
#define VARYING out
#else
#define VARYING in
#endif

#define MEMBER(type, name) type u_##name;
#define DIRECT_BLOCK(name, index, LIST) layout(std140, binding = index) uniform name { LIST(MEMBER) };

// PARAMETER declares a value that a pass sets with gpu_set, and BLOCK one of the interface's blocks. A
// program can pass 128 floats along; one that needs more is built as for a GPU.
#if SOFTWARE && defined(VERTEX)
#define PASS_ALONG(type, name, source) flat out type name; type sent_##name = (name = source);
#define STORED_MEMBER(type, name) type stored_u_##name;
#define PASS_MEMBER(type, name) PASS_ALONG(type, u_##name, stored_u_##name)
#define PARAMETER(type, name) uniform type stored_##name; PASS_ALONG(type, name, stored_##name)
#define BLOCK(name, index, LIST) layout(std140, binding = index) uniform name { LIST(STORED_MEMBER) }; LIST(PASS_MEMBER)
#elif SOFTWARE && defined(FRAGMENT)
#define TAKE_MEMBER(type, name) flat in type u_##name;
#define PARAMETER(type, name) flat in type name;
#define BLOCK(name, index, LIST) LIST(TAKE_MEMBER)
#else
#define PARAMETER(type, name) uniform type name;
#define BLOCK(name, index, LIST) DIRECT_BLOCK(name, index, LIST)
#endif
