// The names of variables as fields of C structs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "automaton/formats/identifiers.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// A keyword gets an underscore. So does a name like `I` or `SIZE_MAX`, but only where the preprocessor finds it
// defined, since no list could hold every macro, and a program without the macro may use the plain name.
class CFields {
 public:
  explicit CFields(std::span<const Variable> variables) {
    Identifiers identifiers;
    std::istringstream reserved(kReserved);
    for (std::string word; reserved >> word;) identifiers.claim(word);
    for (const Variable& variable : variables) names_.push_back(identifiers.claim(variable.name));
    for (const std::string& name : names_) spare_names_.push_back(may_be_macro(name) ? identifiers.claim(name) : "");
  }

  // It is safe as a part of a longer identifier.
  [[nodiscard]] const std::string& name(std::size_t variable) const { return names_[variable]; }

  // The whole lines that `lines(field)` gives, for the name that the field has when they are compiled.
  template <class Lines>
  [[nodiscard]] std::string with_field(std::size_t variable, const Lines& lines) const {
    const std::string& plain = names_[variable];
    if (spare_names_[variable].empty()) return lines(plain);
    return "#ifdef " + plain + "\n" + lines(spare_names_[variable]) + "#else\n" + lines(plain) + "#endif\n";
  }

 private:
  // The keywords of C and C++, and the macros that compilers and the commonest headers define.
  static constexpr const char* kReserved =
      "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t char8_t class "
      "co_await co_return co_yield compl complex concept const const_cast consteval constexpr constinit continue "
      "decltype default delete do double dynamic_cast else enum errno explicit export extern false float for friend "
      "goto i386 if inline int linux long mutable namespace new noexcept noreturn not not_eq nullptr operator or or_eq "
      "private protected public register reinterpret_cast requires restrict return short signed sizeof static "
      "static_assert static_cast stderr stdin stdout struct switch template this thread_local throw true try typedef "
      "typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile wchar_t while xor xor_eq "
      "EOF NULL";

  // The macros of C and POSIX that take no argument start with a capital that no small letter follows, or like these.
  static bool may_be_macro(const std::string& name) {
    constexpr std::array kStarts{"d_",   "h_",  "ifa_", "ifc_", "ifr_",   "imaginary", "math_",
                                 "msg_", "s6_", "sa_",  "si_",  "sched_", "sigev_",    "st_"};
    if (name[0] > 'Z') return std::ranges::any_of(kStarts, [&](const char* start) { return name.starts_with(start); });
    return name.size() == 1 ? name == "I" : name[1] < 'a';
  }

  std::vector<std::string> names_;
  std::vector<std::string> spare_names_;  // empty where none is needed
};

}  // namespace stcsp::detail
