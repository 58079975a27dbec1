#include "stand_in.h"

#define STUB(name) \
  DRIVER_FUNCTION __attribute__((weak)) name() { return stand_in::notSupported; }

#include "unsupported.inc"
