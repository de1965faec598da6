// Uploads that are recipes: a tree's JSON or a prefab's.
#pragma once

#include "import/importer.h"

// Reads the main file, and replaces the importer's model.
bool generated_read(struct importer *importer);
