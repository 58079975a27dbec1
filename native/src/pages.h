// Memory that comes straight from the system, and goes back to it.
#pragma once

#include <cstddef>

namespace proxmix {

// Zeroed and writable, or null if the system has none.
void* mapPages(size_t bytes);
void unmapPages(void* pages, size_t bytes);

// A hint, which not every system takes.
void preferHugePages(void* pages, size_t bytes);

// Ends writing and allows running; false if the system forbids that.
bool makeExecutable(void* pages, size_t bytes);

}  // namespace proxmix
