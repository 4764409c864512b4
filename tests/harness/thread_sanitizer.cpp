// ThreadSanitizer sees oneTBB's calls to memcmp and delete, but not the atomics that order them. This hides only the
// calls that oneTBB itself makes; `race:libtbb.so` would hide every race in a task.
extern "C" [[gnu::visibility("default")]] const char* __tsan_default_suppressions() {
  return "called_from_lib:libtbb.so\n";
}
