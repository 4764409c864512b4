#include <dlfcn.h>

#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "stcsp/error.hpp"
#include "stcsp/store.hpp"

namespace stcsp {
namespace {

[[noreturn]] void refuse_plugin(const std::string& path, const std::string& cause) {
  throw InputError("cannot use '" + path + "' as a store plug-in: " + cause);
}

template <class Function>
Function* plugin_function(void* library, const char* name, const std::string& path) {
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) refuse_plugin(path, "it does not list its stores with STCSP_STORE_PLUGIN");
  return reinterpret_cast<Function*>(symbol);
}

// Both answers are plain numbers, so they can be read whatever the plug-in was built against.
void check_plugin_version(void* library, const std::string& path) {
  const unsigned version = plugin_function<unsigned()>(library, "stcsp_plugin_version", path)();
  if (version != kStoreInterfaceVersion) {
    refuse_plugin(path, "it was built for version " + std::to_string(version) +
                            " of the store interface, and this is version " + std::to_string(kStoreInterfaceVersion) +
                            "; rebuild it with this release's headers");
  }
  if (plugin_function<std::size_t()>(library, "stcsp_plugin_layout", path)() != kStoreLayout) {
    refuse_plugin(path, "it was built with another C++ standard library or ABI; rebuild it as stcsp was built");
  }
}

void check_plugin_stores(const std::vector<StoreType>& types, const std::string& path) {
  if (types.empty()) refuse_plugin(path, "it lists no store");
  std::set<std::string> taken;
  for (const StoreType& type : builtin_stores()) taken.insert(type.name);
  for (const StoreType& type : types) {
    if (type.name.empty() || type.name.find_first_of(", \t\r\n") != std::string::npos) {
      refuse_plugin(path, "a store's name must be one word with no comma, unlike '" + type.name + "'");
    }
    if (!taken.insert(type.name).second) refuse_plugin(path, "there is already a store called '" + type.name + "'");
    if (!type.make) refuse_plugin(path, "its store '" + type.name + "' has no `make` function");
  }
}

}  // namespace

std::vector<StoreType> load_store_plugin(const std::string& path) {
  // Without a slash, dlopen would search the system's folders and not the current one.
  const std::string file = path.find('/') == std::string::npos ? "./" + path : path;
  // Its code stays mapped, because copies of its StoreTypes, its stores and its exceptions may outlive any handle.
  const std::unique_ptr<void, int (*)(void*)> library(dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE),
                                                      dlclose);
  if (!library) refuse_plugin(path, dlerror());
  check_plugin_version(library.get(), path);
  std::vector<StoreType> types;
  plugin_function<void(std::vector<StoreType>*)>(library.get(), "stcsp_plugin_stores", path)(&types);
  check_plugin_stores(types, path);
  return types;
}

}  // namespace stcsp
