// Shows what the parser made of a text.
#pragma once

#include <gtest/gtest.h>

#include <sstream>
#include <string>

#include "model/print/model_text.hpp"
#include "stcsp/error.hpp"
#include "stcsp/model.hpp"

namespace stcsp::testing {

// One line, so that the text after it starts on line 2.
inline const std::string kDeclared = "var a : [0, 3]; var b : [0, 3]; var c : [0, 3]; var p[3] : [0, 2];\n";

// The expanded constraints, on one line.
inline std::string constraints_of(const Model& model) {
  detail::Budget budget;
  std::istringstream lines(detail::model_text(model.data(), budget));
  std::string text;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("var ")) text += (text.empty() ? "" : " ") + line;
  }
  return text;
}

inline std::string expanded(const std::string& text) { return constraints_of(parse_model(kDeclared + text)); }

inline std::string whole_error(const std::string& text, const ParseOptions& options = {}) {
  try {
    parse_model(text, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

// `line:column: error: cause`.
inline std::string headline(const std::string& message) {
  const std::size_t start = message.find(':') + 1;
  return message.substr(start, message.find('\n') - start);
}

inline std::string error_in(const std::string& text) { return headline(whole_error(kDeclared + text)); }

inline std::string repeated(const std::string& piece, std::size_t times) {
  std::string text;
  for (std::size_t i = 0; i < times; ++i) text += piece;
  return text;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline ::testing::AssertionResult contains(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "no \"" << part << "\" in \"" << text << '"';
}

}  // namespace stcsp::testing
