"""Other OpenGL drivers than llvmpipe that need no GPU, as variables to add to a daemon's environment.

They come from a Mesa that is unpacked into .cache/ on first use, so the system's own stays as it is.
"""

from __future__ import annotations

import sysconfig
from pathlib import Path

import archive

AMD_CHIP = "navi21"  # a Radeon RX 6800
PACKAGES = ["libegl-mesa0", "libgbm1", "libvulkan1", "mesa-drm-shim", "mesa-libgallium", "mesa-vulkan-drivers"]


def mesa() -> tuple[Path, Path]:
    """Returns the folders that stand for /usr/lib/TRIPLET and /usr/share."""
    # In Debian 12's own Mesa the shim hangs, and lavapipe crashes on `village`.
    suite = "bookworm-backports" if archive.release() == "bookworm" else archive.release()
    folder = archive.cached(f"mesa-{suite}", lambda empty: archive.unpack(PACKAGES, suite, empty))
    return folder / "usr/lib" / sysconfig.get_config_var("MULTIARCH"), folder / "usr/share"


def mesa_environment() -> dict[str, str]:
    """That Mesa in place of the system's."""
    libraries, shared = mesa()
    return {
        "LD_LIBRARY_PATH": str(libraries),
        "GBM_BACKENDS_PATH": str(libraries / "gbm"),
        "__EGL_VENDOR_LIBRARY_FILENAMES": str(shared / "glvnd/egl_vendor.d/50_mesa.json"),
    }


def shim_environment() -> dict[str, str]:
    """radeonsi, with a shim in the kernel's place. It compiles for a real chip, keeps its limits and draws nothing."""
    libraries, _ = mesa()
    return {**mesa_environment(), "LD_PRELOAD": str(libraries / "libamdgpu_noop_drm_shim.so"),
            "AMDGPU_GPU_ID": AMD_CHIP}


def zink_environment() -> dict[str, str]:
    """OpenGL on Vulkan on the CPU: a second implementation with pixels, given the shaders that a GPU gets."""
    _, shared = mesa()
    return {
        **mesa_environment(),
        "GALLIUM_DRIVER": "zink",
        "LIBGL_ALWAYS_SOFTWARE": "1",
        "VK_ICD_FILENAMES": str(next(shared.glob("vulkan/icd.d/lvp_icd*.json"))),
        "XDG_RUNTIME_DIR": str(archive.CACHE),
        # Mesa 25.0 has hung in its threaded context, on a fence in freed memory, while it tracked render passes.
        "ZINK_DEBUG": "norp",
        # On llvmpipe fjord does without it, and the pictures are to be compared.
        "MESA_EXTENSION_OVERRIDE": "-GL_EXT_texture_filter_anisotropic",
        "FJORD_AS_GPU": "1",
    }
