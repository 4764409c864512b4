// What stands behind the C API's handle for a monitor.
#pragma once

#include "stcsp/monitor.hpp"

struct stcsp_monitor {
  stcsp::Monitor monitor;
};
