#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "stand_in.h"

namespace stand_in {
namespace {

constexpr size_t page = 4096, alignment = 256;
constexpr unsigned char filler = 0xff;

// An allocation ends as near its upper guard page as alignment allows; the margins around it must keep their filler.
struct Allocation {
  unsigned char* pages;
  size_t usable, size;
};

// Never destroyed, since the driver reads it as the process ends.
auto& allocations = *new std::map<const unsigned char*, Allocation>;

size_t roundUp(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

}  // namespace

Status allocate(void** pointer, size_t size) {
  const size_t usable = roundUp(size, page);
  void* const mapped = mmap(nullptr, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return outOfMemory;
  unsigned char* const pages = static_cast<unsigned char*>(mapped) + page;
  if (mprotect(pages, usable, PROT_READ | PROT_WRITE) != 0) {
    munmap(mapped, usable + 2 * page);
    return outOfMemory;
  }
  std::memset(pages, filler, usable);
  unsigned char* const start = pages + usable - roundUp(size, alignment);
  allocations[start] = {pages, usable, size};
  *pointer = start;
  return success;
}

Status release(void* pointer) {
  const auto found = allocations.find(static_cast<unsigned char*>(pointer));
  if (found == allocations.end()) return invalidValue;
  munmap(found->second.pages - page, found->second.usable + 2 * page);
  allocations.erase(found);
  return success;
}

bool isAllocated(const void* pointer, size_t size) {
  const auto* const start = static_cast<const unsigned char*>(pointer);
  auto found = allocations.upper_bound(start);
  if (found == allocations.begin()) return false;
  --found;
  return start + size <= found->first + found->second.size;
}

bool marginsAreIntact() {
  const auto isFiller = [](const unsigned char* from, const unsigned char* to) {
    return std::all_of(from, to, [](unsigned char byte) { return byte == filler; });
  };
  return std::all_of(allocations.begin(), allocations.end(), [&](const auto& entry) {
    const auto& [start, each] = entry;
    return isFiller(std::max<const unsigned char*>(each.pages, start - 64), start) &&
           isFiller(start + each.size, each.pages + each.usable);
  });
}

size_t allocatedBytes() {
  size_t total = 0;
  for (const auto& entry : allocations) total += entry.second.size;
  return total;
}

}  // namespace stand_in
