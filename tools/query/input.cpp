#include "query/input.hpp"

#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <iostream>
#include <streambuf>

#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/input_file.hpp"

namespace stcsp::tools {
namespace {

// A file or pipe whose beginning can be looked at before a reader is chosen. Limits hold while it waits.
class PeekableInput final : public std::streambuf {
 public:
  PeekableInput(const std::string& path, const Limits& limits)
      : name_(shown_name(path)), limits_(limits), file_(path, limits) {}

  // Looks past white space, a byte-order mark and the zero bytes of UTF-16. No model begins with a brace,
  // or with the first byte of a .stcsp file.
  bool is_saved_automaton() {
    const auto is_visible = [](char byte) { return byte > ' ' && byte <= '~'; };
    while (std::ranges::none_of(bytes_, is_visible) && bytes_.size() < kBlockBytes && read_more()) {
    }
    const auto first = std::ranges::find_if(bytes_, is_visible);
    return bytes_.starts_with('\x89') || (first != bytes_.end() && *first == '{');
  }

  // Stops a little past the size that the parser refuses.
  std::string_view whole_text() {
    constexpr std::size_t kMostModelBytes = std::size_t{1} << 30;
    while (bytes_.size() <= kMostModelBytes && read_more()) {
    }
    return bytes_;
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 16;

  bool read_more() {
    if (limits_.memory_bytes != 0 && limits_.memory_bytes / 2 < bytes_.size()) {
      throw Stopped(StopReason::MemoryLimit, "'" + name_ + "' does not fit in the memory limit");
    }
    const std::size_t count = ended_ ? 0 : file_.read(block_);
    ended_ = count == 0;
    bytes_.append(block_.data(), count);
    if (!ended_) setg(bytes_.data(), bytes_.data(), bytes_.data() + bytes_.size());
    return !ended_;
  }

  int_type underflow() override {
    bytes_.clear();
    return read_more() ? traits_type::to_int_type(bytes_.front()) : traits_type::eof();
  }

  std::string name_;
  const Limits& limits_;
  std::vector<char> block_ = std::vector<char>(kBlockBytes);
  std::string bytes_;
  bool ended_ = false;
  InputFile file_;
};

}  // namespace

std::string lower_extension(const std::string& path) {
  const std::size_t dot = path.find_last_of("./");
  std::string extension = dot != std::string::npos && path[dot] == '.' ? path.substr(dot + 1) : "";
  for (char& byte : extension) byte = static_cast<char>(std::tolower(static_cast<unsigned char>(byte)));
  return extension;
}

std::string shown_name(const std::string& path) { return path == "-" ? "<stdin>" : path; }

QueryInput::QueryInput(const std::string& path, const ModelFlags& flags, const Limits& limits) {
  const std::string extension = lower_extension(path);
  if (extension == "json" || extension == "stcsp") {
    saved_ = load_automaton(path, limits);
  } else if (extension == "csp") {
    model_ = flags.read(path, limits);
  } else if (format_named(extension) || extension == "mzn" || extension == "csv") {
    throw InputError("'" + path + "' is neither a model (.csp) nor a saved automaton (.json, .stcsp)");
  } else {
    read_unmarked(path, flags, limits);
  }
}

void QueryInput::read_unmarked(const std::string& path, const ModelFlags& flags, const Limits& limits) {
  if (path != "-" && access(path.c_str(), R_OK) != 0) {
    throw InputError("cannot read '" + path + "': " + std::strerror(errno));
  }
  PeekableInput input(path, limits);
  if (input.is_saved_automaton()) {
    std::istream stream(&input);
    saved_ = read_automaton(stream, shown_name(path), limits);
    return;
  }
  const Model& model = model_.emplace(parse_model(input.whole_text(), flags.options(path, limits)));
  for (const std::string& warning : model.warnings()) std::cerr << warning << (warning.ends_with('\n') ? "" : "\n");
}

const std::vector<Variable>& QueryInput::variables() const { return model_ ? model_->variables() : saved_.variables(); }

std::vector<std::string> QueryInput::table_files() const {
  return model_ ? model_->table_files() : std::vector<std::string>();
}

Automaton QueryInput::automaton(const Options& options) const {
  return model_ ? solve(*model_, options).automaton : saved_;
}

}  // namespace stcsp::tools
