#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace dyntrade {

class Communicator;

/// A pipe can be read only once, but a run wants its table several times: to check it, to record what it was, and for
/// each case of a sweep. While one of these lives, its thread keeps what it reads from each pipe.
class KeptPipes {
 public:
  KeptPipes();
  ~KeptPipes();
  KeptPipes(const KeptPipes&) = delete;
  KeptPipes& operator=(const KeptPipes&) = delete;

  /// Collective. Gives every rank what rank 0 has kept so far.
  void share(const Communicator& ranks);

 private:
  friend std::string read_pipe(const std::filesystem::path& path);
  friend bool is_kept_pipe(const std::filesystem::path& path);

  std::map<std::string, std::string> bytes_by_path_;
  /// Of several that live at once, the first keeps the bytes.
  KeptPipes* keeper_;
};

/// The bytes of something other than a regular file. Throws InputError where it cannot be read.
std::string read_pipe(const std::filesystem::path& path);
bool is_kept_pipe(const std::filesystem::path& path);

}  // namespace dyntrade
