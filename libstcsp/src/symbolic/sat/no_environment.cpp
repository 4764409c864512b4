// Our copy of CaDiCaL calls this in place of getenv(); see cmake/PrivateSymbols.cmake. Otherwise a variable like
// CADICAL_VERBOSE, which a host sets for its own copy, could make ours print, abort or find another plan.
extern "C" char* stcsp_sat_getenv(const char* /*name*/) { return nullptr; }
