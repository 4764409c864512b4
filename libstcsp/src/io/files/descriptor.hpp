// File descriptors, and writing to them without signals.
#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>
#include <utility>

namespace stcsp::detail {

// Owns a file descriptor; a negative number is none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }
  // False, with errno set, if the system reports a failed write only now.
  bool close() noexcept;

 private:
  int number_;
};

// As write(2), but a closed pipe or a limit on file size gives an error and no signal.
ssize_t write_without_signal(int descriptor, std::string_view bytes);
// The same until all is written, for a descriptor that blocks. False, with errno set, if a write fails.
bool write_all(int descriptor, std::string_view bytes);

// The text of an errno value.
std::string system_message(int error);

}  // namespace stcsp::detail
