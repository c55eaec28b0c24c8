#include "files/hdf5_reader.hpp"

#include <cerrno>
#include <climits>
#include <cstring>

#include <unistd.h>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/hdf5_handle.hpp"

namespace dyntrade {
namespace {

using hdf5::Handle;

/// A dataset or an attribute, which HDF5 reads through two sets of functions.
struct Item {
  std::string place;
  Handle id, type, space;
  bool is_attribute = false;
  /// Valid where only the part selected in `space` is to be read.
  Handle part;

  bool read(hid_t memory_type, void* values) const {
    if (part.valid()) return H5Dread(id, memory_type, part, space, H5P_DEFAULT, values) >= 0;
    return (is_attribute ? H5Aread(id, memory_type, values)
                         : H5Dread(id, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values)) >= 0;
  }
};

std::string shape_text(const std::vector<std::size_t>& shape) {
  std::string text;
  for (const std::size_t extent : shape) text += (text.empty() ? "" : ", ") + std::to_string(extent);
  return "[" + text + "]";
}

bool has_hdf5_signature(const std::filesystem::path& file) {
#if H5_VERSION_GE(1, 12, 0)
  return H5Fis_accessible(file.c_str(), hdf5::access_without_locks()) > 0;
#else
  return H5Fis_hdf5(file.c_str()) > 0;
#endif
}

Handle open_file(const std::filesystem::path& file) {
  if (access(file.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("cannot read {}: {}; check the path", file.string(), std::strerror(errno)));
  }
  if (!std::filesystem::is_regular_file(file)) {
    throw InputError(fmt::format("{} is not a file: name an HDF5 file", file.string()));
  }
  hdf5::silence_error_stack();
  Handle id(H5Fopen(file.c_str(), H5F_ACC_RDONLY, hdf5::access_without_locks()));
  if (id.valid()) return id;
  throw InputError(has_hdf5_signature(file)
                       ? file.string() + " is cut short or damaged: copy it again, or rerun the command that wrote it"
                       : file.string() + " is not an HDF5 file: name one that dyntrade wrote");
}

}  // namespace

struct Hdf5Reader::File {
  std::filesystem::path name;
  Handle id;

  [[noreturn]] void refuse(const std::string& fault) const {
    throw InputError(fmt::format("{}: {}; the file is damaged or was edited, so rerun the command that wrote it",
                                 name.string(), fault));
  }

  Item dataset(const std::string& path) const {
    Item item{path, Handle(H5Dopen2(id, path.c_str(), H5P_DEFAULT))};
    if (!item.id.valid()) refuse(path + " is missing");
    item.type = Handle(H5Dget_type(item.id));
    item.space = Handle(H5Dget_space(item.id));
    return item;
  }

  Item dataset(const std::string& path, Slice slice) const {
    Item item = dataset(path);
    const hssize_t length = H5Sget_simple_extent_npoints(item.space);
    if (H5Sget_simple_extent_ndims(item.space) < 1 || slice.first < 0 || slice.count < 0 ||
        slice.count > length - slice.first) {
      refuse(path + " is too short");
    }
    const auto values = static_cast<hsize_t>(slice.count);
    hdf5::select_run(item.space, slice.first, values);
    item.part = Handle(H5Screate_simple(1, &values, nullptr));
    return item;
  }

  Item attribute(const std::string& object, const std::string& key) const {
    Item item{fmt::format("the attribute {} of {}", key, object),
              Handle(H5Aopen_by_name(id, object.c_str(), key.c_str(), H5P_DEFAULT, H5P_DEFAULT))};
    if (!item.id.valid()) refuse(item.place + " is missing");
    item.type = Handle(H5Aget_type(item.id));
    item.space = Handle(H5Aget_space(item.id));
    item.is_attribute = true;
    return item;
  }

  /// Refuses a size that would exhaust the memory though the file, even if compressed, cannot hold it.
  std::size_t count(const Item& item) const {
    constexpr double best_compression = 1100;
    const hssize_t values = H5Sget_simple_extent_npoints(item.part.valid() ? item.part : item.space);
    hsize_t file_bytes = 0;
    H5Fget_filesize(id, &file_bytes);
    const double bytes = static_cast<double>(values) * static_cast<double>(H5Tget_size(item.type));
    if (values < 0 || bytes > best_compression * static_cast<double>(file_bytes)) {
      refuse(item.place + " is larger than the file");
    }
    return values;
  }

  template <class Number>
  std::vector<Number> numbers(const Item& item, hid_t memory_type) const {
    const H5T_class_t kind = H5Tget_class(item.type);
    constexpr bool whole = std::is_integral_v<Number>;
    if (kind != H5T_INTEGER && (whole || kind != H5T_FLOAT)) {
      refuse(item.place + (whole ? " does not hold whole numbers" : " does not hold numbers"));
    }
    std::vector<Number> values(count(item));
    if (!values.empty() && !item.read(memory_type, values.data())) refuse(item.place + " cannot be read");
    return values;
  }

  std::vector<std::string> strings(const Item& item) const {
    if (H5Tis_variable_str(item.type) <= 0) refuse(item.place + " does not hold variable-length text");
    std::vector<char*> starts(count(item));
    if (!starts.empty() && !item.read(hdf5::string_type(H5Tget_cset(item.type)), starts.data())) {
      refuse(item.place + " cannot be read");
    }
    std::vector<std::string> values;
    for (char* start : starts) {
      values.emplace_back(start == nullptr ? "" : start);
      H5free_memory(start);
    }
    return values;
  }

  template <class Value>
  Value single(const Item& item, const std::vector<Value>& values) const {
    if (values.size() != 1) refuse(item.place + " is not a single value");
    return values[0];
  }
};

Hdf5Reader::Hdf5Reader(const std::filesystem::path& file, const std::string& format, int latest_version)
    : file_(std::make_unique<File>(File{file, open_file(file)})) {
  const std::string found = has_attribute("/", "format") ? text_attribute("/", "format") : "";
  if (found != format) {
    throw InputError(fmt::format("{} is {}: name a {} file", file.string(),
                                 found.starts_with("dyntrade") ? "a " + found + " file" : "not from dyntrade", format));
  }
  const std::int64_t version = integer_attribute("/", "format_version");
  if (version < 1) refuse(fmt::format("there is no format_version {}", version));
  if (version > latest_version) {
    throw InputError(fmt::format("{} has format_version {}, and this release reads up to {}: use a later dyntrade",
                                 file.string(), version, latest_version));
  }
}

Hdf5Reader::~Hdf5Reader() = default;

bool Hdf5Reader::has(const std::string& path) const { return H5Lexists(file_->id, path.c_str(), H5P_DEFAULT) > 0; }

bool Hdf5Reader::has_attribute(const std::string& object, const std::string& name) const {
  return H5Aexists_by_name(file_->id, object.c_str(), name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> Hdf5Reader::members(const std::string& group) const {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  if (H5Literate_by_name(file_->id, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names, H5P_DEFAULT) <
      0) {
    refuse(group + " is missing");
  }
  return names;
}

std::vector<std::size_t> Hdf5Reader::shape(const std::string& path) const {
  const Item item = file_->dataset(path);
  const int rank = H5Sget_simple_extent_ndims(item.space);
  if (rank < 0) refuse(path + " cannot be read");
  std::vector<hsize_t> extents(rank);
  H5Sget_simple_extent_dims(item.space, extents.data(), nullptr);
  return {extents.begin(), extents.end()};
}

std::vector<double> Hdf5Reader::doubles(const std::string& path) const {
  return file_->numbers<double>(file_->dataset(path), H5T_NATIVE_DOUBLE);
}

std::vector<int> Hdf5Reader::integers(const std::string& path) const {
  return file_->numbers<int>(file_->dataset(path), H5T_NATIVE_INT);
}

std::vector<std::string> Hdf5Reader::strings(const std::string& path) const {
  return file_->strings(file_->dataset(path));
}

std::vector<double> Hdf5Reader::doubles(const std::string& path, Slice slice) const {
  return file_->numbers<double>(file_->dataset(path, slice), H5T_NATIVE_DOUBLE);
}

std::vector<std::int64_t> Hdf5Reader::integers(const std::string& path, Slice slice) const {
  return file_->numbers<std::int64_t>(file_->dataset(path, slice), H5T_NATIVE_INT64);
}

std::vector<std::string> Hdf5Reader::strings(const std::string& path, Slice slice) const {
  return file_->strings(file_->dataset(path, slice));
}

std::array<int, 2> Hdf5Reader::table_shape(const std::string& path) const {
  const std::vector<std::size_t> extents = shape(path);
  if (extents.size() != 2 || extents[0] > INT_MAX || extents[1] > INT_MAX) refuse(path + " is not a table");
  file_->count(file_->dataset(path));
  return {static_cast<int>(extents[0]), static_cast<int>(extents[1])};
}

Table Hdf5Reader::table(const std::string& path) const {
  const auto [rows, columns] = table_shape(path);
  const std::vector<double> values = doubles(path);
  Table result(rows, columns);
  if (values.size() != result.values().size()) refuse(path + " is not a table");
  std::copy(values.begin(), values.end(), result.values().begin());
  return result;
}

std::string Hdf5Reader::text(const std::string& path) const {
  const Item item = file_->dataset(path);
  return file_->single(item, file_->strings(item));
}

std::vector<double> Hdf5Reader::doubles(const std::string& path, std::size_t length) const {
  require_shape(path, {length});
  return doubles(path);
}

Table Hdf5Reader::table(const std::string& path, int rows, int columns) const {
  require_shape(path, {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns)});
  return table(path);
}

void Hdf5Reader::require_shape(const std::string& path, const std::vector<std::size_t>& expected) const {
  const std::vector<std::size_t> found = shape(path);
  if (found != expected)
    refuse(fmt::format("{} has the shape {}, not {}", path, shape_text(found), shape_text(expected)));
}

double Hdf5Reader::double_attribute(const std::string& object, const std::string& name) const {
  const Item item = file_->attribute(object, name);
  return file_->single(item, file_->numbers<double>(item, H5T_NATIVE_DOUBLE));
}

std::int64_t Hdf5Reader::integer_attribute(const std::string& object, const std::string& name) const {
  const Item item = file_->attribute(object, name);
  return file_->single(item, file_->numbers<std::int64_t>(item, H5T_NATIVE_INT64));
}

std::string Hdf5Reader::text_attribute(const std::string& object, const std::string& name) const {
  const Item item = file_->attribute(object, name);
  return file_->single(item, file_->strings(item));
}

void Hdf5Reader::refuse(const std::string& fault) const { file_->refuse(fault); }

}  // namespace dyntrade
