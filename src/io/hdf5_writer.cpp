#include "io/hdf5_writer.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include <fmt/core.h>

#include "io/atomic_file.hpp"
#include "io/hdf5_handle.hpp"
#include "model/error.hpp"

namespace dyntrade {
namespace {

using hdf5::Handle;

template <class Status>
Status checked(Status status, const std::string& what) {
  if (status < 0) throw SystemError(fmt::format("HDF5 could not store {}; the memory may have run out", what));
  return status;
}

/// The memory that HDF5 writes the file into. We keep it when the file closes, which saves a copy of the whole.
struct Image {
  void* bytes = nullptr;
  std::size_t size = 0;

  Image() = default;
  Image(const Image&) = delete;
  Image& operator=(const Image&) = delete;
  ~Image() { std::free(bytes); }

  static void* resize(void* /*old*/, std::size_t size, H5FD_file_image_op_t /*operation*/, void* self) {
    Image& image = *static_cast<Image*>(self);
    void* moved = std::realloc(image.bytes, size);
    if (moved == nullptr) return nullptr;
    image.size = size;
    return image.bytes = moved;
  }

  H5FD_file_image_callbacks_t callbacks() {
    return {.image_malloc = [](std::size_t wanted, H5FD_file_image_op_t operation,
                               void* self) { return resize(nullptr, wanted, operation, self); },
            .image_realloc = resize,
            .image_free = [](void*, H5FD_file_image_op_t, void*) { return 0; },
            .udata_copy = [](void* self) { return self; },
            .udata_free = [](void*) { return 0; },
            .udata = this};
  }
};

/// Without times, the same results are the same bytes.
Handle timeless(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  H5Pset_obj_track_times(properties, false);
  return properties;
}

}  // namespace

struct Hdf5Writer::File {
  Image image;
  std::size_t length = 0;
  Handle id;

  void make_group(const std::string& path) const {
    if (path.empty() || path == "/" || H5Lexists(id, path.c_str(), H5P_DEFAULT) > 0) return;
    make_parent(path);
    const Handle group(
        checked(H5Gcreate2(id, path.c_str(), H5P_DEFAULT, timeless(H5P_GROUP_CREATE), H5P_DEFAULT), path));
  }

  void make_parent(const std::string& path) const {
    if (const std::size_t slash = path.rfind('/'); slash != std::string::npos) make_group(path.substr(0, slash));
  }

  void attribute(const std::string& object, const std::string& name, hid_t type, const void* value) const {
    make_group(object);
    const Handle scalar(H5Screate(H5S_SCALAR));
    const Handle made(checked(
        H5Acreate_by_name(id, object.c_str(), name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
        name));
    checked(H5Awrite(made, type, value), name);
  }

  void attribute(const std::string& object, const std::string& name, std::string_view text) const {
    const std::string terminated(text);
    const char* start = terminated.c_str();
    attribute(object, name, hdf5::string_type(), &start);
  }

  void dataset(const std::string& path, hid_t type, const void* values, const std::vector<hsize_t>& shape,
               std::string_view description) const {
    make_parent(path);
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Handle made(checked(
        H5Dcreate2(id, path.c_str(), type, space, H5P_DEFAULT, timeless(H5P_DATASET_CREATE), H5P_DEFAULT), path));
    if (std::ranges::count(shape, 0) == 0) checked(H5Dwrite(made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), path);
    if (!description.empty()) attribute(path, "description", description);
  }
};

Hdf5Writer::Hdf5Writer(const std::string& format, int format_version) : file_(std::make_unique<File>()) {
  hdf5::silence_error_stack();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  constexpr std::size_t growth = 1 << 20;
  H5Pset_fapl_core(access, growth, false);
  H5FD_file_image_callbacks_t callbacks = file_->image.callbacks();
  checked(H5Pset_file_image_callbacks(access, &callbacks), "a new file");
  // The oldest layout whose structure carries checksums.
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  // Files in memory need distinct names, and HDF5 first looks for the name on disk, where this one cannot exist.
  const std::string name = fmt::format("/dev/null/{}", static_cast<const void*>(file_.get()));
  file_->id = Handle(checked(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, timeless(H5P_FILE_CREATE), access), "a new file"));
  attribute("/", "format", format);
  attribute("/", "format_version", format_version);
}

Hdf5Writer::~Hdf5Writer() = default;

void Hdf5Writer::write(const std::string& path, std::span<const double> values, std::string_view description) {
  write_array(path, values, {values.size()}, description);
}

void Hdf5Writer::write(const std::string& path, const Table& table, std::string_view description) {
  write_array(path, table.values(), {static_cast<std::size_t>(table.rows()), static_cast<std::size_t>(table.columns())},
              description);
}

void Hdf5Writer::write(const std::string& path, std::span<const int> values, std::string_view description) {
  file_->dataset(path, H5T_NATIVE_INT, values.data(), {values.size()}, description);
}

void Hdf5Writer::write(const std::string& path, std::span<const std::string> values, std::string_view description) {
  std::vector<const char*> starts;
  for (const std::string& value : values) starts.push_back(value.c_str());
  file_->dataset(path, hdf5::string_type(), starts.data(), {values.size()}, description);
}

void Hdf5Writer::write_array(const std::string& path, std::span<const double> values,
                             const std::vector<std::size_t>& shape, std::string_view description) {
  std::size_t count = 1;
  for (const std::size_t extent : shape) count *= extent;
  if (count != values.size()) throw std::logic_error("the shape of " + path + " does not match its values");
  file_->dataset(path, H5T_NATIVE_DOUBLE, values.data(), {shape.begin(), shape.end()}, description);
}

void Hdf5Writer::write_text(const std::string& path, const std::string& text, std::string_view description) {
  const char* start = text.c_str();
  file_->dataset(path, hdf5::string_type(), &start, {}, description);
}

void Hdf5Writer::attribute(const std::string& object, const std::string& name, std::string_view text) {
  file_->attribute(object, name, text);
}

void Hdf5Writer::attribute(const std::string& object, const std::string& name, double value) {
  file_->attribute(object, name, H5T_NATIVE_DOUBLE, &value);
}

void Hdf5Writer::integer_attribute(const std::string& object, const std::string& name, std::int64_t value) {
  file_->attribute(object, name, H5T_NATIVE_INT64, &value);
}

std::string_view Hdf5Writer::finish() {
  if (file_->id.valid()) {
    checked(H5Fflush(file_->id, H5F_SCOPE_LOCAL), "the file");
    file_->length = checked(H5Fget_file_image(file_->id, nullptr, 0), "the file");
    checked(H5Fclose(file_->id.release()), "the file");
  }
  return {static_cast<const char*>(file_->image.bytes), std::min(file_->length, file_->image.size)};
}

void Hdf5Writer::save(const std::filesystem::path& target) { write_atomically(target, finish()); }

std::string hdf5_version() { return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE); }

}  // namespace dyntrade
