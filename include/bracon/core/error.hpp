// Users' mistakes and the machine's failures. A bug in the program is a std::logic_error.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace bracon {

/// Bad input (exit code 2). The message names the place, the cause and the cure.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A value that a model cannot take. The reader of the experiment adds the file and the line.
class ParameterError : public InputError {
 public:
  ParameterError(std::string key, const std::string& message)
      : InputError(message), key_(std::move(key)) {}
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// The input was sound but the work could not be done, as on a full disk (exit code 1).
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace bracon
