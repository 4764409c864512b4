// Any bytes give a model or an InputError, and the normal form of a model reads back with the same variables first.
#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "model/model_data.hpp"
#include "stcsp/error.hpp"
#include "stcsp/model.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // A double quote starts the name of a table's file. The fuzzer should open none, so those with a path are left out.
  if (bytes.find_first_of("\"\x93\x94\x9C\x9D\x9E\x1C\x1D\x1E") != std::string_view::npos &&
      bytes.find('/') != std::string_view::npos) {
    return 0;
  }
  // A few bytes of loops can ask for seconds of honest work.
  const stcsp::Limits limits{.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(100)};
  try {
    stcsp::Model model;
    std::string normal;
    try {
      model = stcsp::parse_model(bytes, {.file_name = "no-such-folder/fuzz.csp", .limits = limits});
      normal = stcsp::normal_form(model, limits);
    } catch (const stcsp::InputError&) {
      return 0;
    }
    const std::size_t constraints = model.data().constraints.size();
    if (constraints > 0 && stcsp::detail::constraint_text(model.data(), constraints - 1).empty()) std::abort();
    const stcsp::Model again = stcsp::parse_model(normal, {.limits = limits});
    if (again.variables().size() < model.variables().size() ||
        !std::equal(model.variables().begin(), model.variables().end(), again.variables().begin())) {
      std::abort();
    }
  } catch (const stcsp::Stopped&) {
    return 0;
  }
  return 0;
}
