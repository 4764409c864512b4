#include <dlfcn.h>

#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "stcsp/dominance.hpp"
#include "stcsp/error.hpp"
#include "stcsp/store.hpp"

namespace stcsp {
namespace {

struct PluginKind {
  std::string word;      // `store` or `dominance`
  std::string prefix;    // of its functions
  std::string unmarked;  // what is wrong with a file that lacks them
  unsigned version;
  std::size_t layout;
};

class PluginFile {
 public:
  PluginFile(const std::string& path, PluginKind kind)
      : path_(path),
        kind_(std::move(kind)),
        // Without a slash, dlopen would search the system's folders and not the current one. Its code stays mapped,
        // because copies of its types, its objects and its exceptions may outlive any handle.
        library_(dlopen((path.find('/') == std::string::npos ? "./" + path : path).c_str(),
                        RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE),
                 dlclose) {
    if (!library_) refuse(dlerror());
    // Both answers are plain numbers, so they can be read whatever the plug-in was built against.
    const unsigned version = function<unsigned()>("version")();
    if (version != kind_.version) {
      refuse("it was built for version " + std::to_string(version) + " of the " + kind_.word +
             " interface, and this is version " + std::to_string(kind_.version) +
             "; rebuild it with this release's headers");
    }
    if (function<std::size_t()>("layout")() != kind_.layout) {
      refuse("it was built with another C++ standard library or ABI; rebuild it as stcsp was built");
    }
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("cannot use '" + path_ + "' as a " + kind_.word + " plug-in: " + cause);
  }

  template <class Function>
  Function* function(const char* name) const {
    void* symbol = dlsym(library_.get(), (kind_.prefix + name).c_str());
    if (symbol == nullptr) refuse(kind_.unmarked);
    return reinterpret_cast<Function*>(symbol);
  }

  void check_name(const std::string& name, const std::string& owner) const {
    if (name.empty() || name.find_first_of(", \t\r\n") != std::string::npos) {
      refuse(owner + " name must be one word with no comma, unlike '" + name + "'");
    }
  }

 private:
  std::string path_;
  PluginKind kind_;
  std::unique_ptr<void, int (*)(void*)> library_;
};

}  // namespace

std::vector<StoreType> load_store_plugin(const std::string& path) {
  const PluginFile file(path, {"store", "stcsp_plugin_", "it does not list its stores with STCSP_STORE_PLUGIN",
                               kStoreInterfaceVersion, kStoreLayout});
  std::vector<StoreType> types;
  file.function<void(std::vector<StoreType>*)>("stores")(&types);
  if (types.empty()) file.refuse("it lists no store");
  std::set<std::string> taken;
  for (const StoreType& type : builtin_stores()) taken.insert(type.name);
  for (const StoreType& type : types) {
    file.check_name(type.name, "a store's");
    if (!taken.insert(type.name).second) file.refuse("there is already a store called '" + type.name + "'");
    if (!type.make) file.refuse("its store '" + type.name + "' has no `make` function");
  }
  return types;
}

std::shared_ptr<const DominanceType> load_dominance_plugin(const std::string& path) {
  const PluginFile file(path, {"dominance", "stcsp_dominance_", "it does not use STCSP_DOMINANCE_PLUGIN",
                               kDominanceInterfaceVersion, kDominanceLayout});
  auto type = std::make_shared<DominanceType>();
  file.function<void(DominanceType*)>("type")(type.get());
  file.check_name(type->name, "its");
  if (!type->make_rule && !type->make_fronts) file.refuse("it has neither a rule nor a structure for the fronts");
  return type;
}

}  // namespace stcsp
