// Finds what an upload is, and has it read.
#pragma once

#include "import/importer.h"

// Reads the importer's main file, or what it holds if it is a zip, into a model that is sound.
bool upload_read(struct importer *importer);
