#include "files/archive.hpp"

#include <numeric>

namespace dyntrade::archive {

void Saver::stack(const std::string& path, std::span<const Table> tables, const Shape& shape, std::string_view about) {
  on_root_([&] { file_->make_array(path, shape, about); });
  checksum_.add(
      static_cast<std::int64_t>(std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies{})));
  std::size_t written = 0;
  for (const Table& table : tables) {
    pass_to_root(on_root_.ranks(), table.values(), [&](std::span<const double> slab) {
      on_root_([&] { file_->write_run(path, written, slab); });
      written += slab.size();
      checksum_.add_each(slab);
    });
  }
}

}  // namespace dyntrade::archive
