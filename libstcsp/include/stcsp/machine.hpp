/// @file
/// What the machine offers.
#pragma once

#include "stcsp/export.h"

namespace stcsp {

/// How many cores the process can keep busy: those that it may run on, but no more than its cgroups' CPU quota.
/// The environment variable `STCSP_CORES` overrides it.
STCSP_API unsigned usable_cores();

}  // namespace stcsp
