#include "files/hdf5_writer.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <numeric>

#include "base/error.hpp"
#include "base/format.hpp"
#include "files/atomic_file.hpp"
#include "files/hdf5_handle.hpp"

namespace dyntrade {
namespace {

using hdf5::Handle;

template <class Status>
Status checked(Status status, const std::string& what) {
  if (status < 0)
    throw SystemError(
        fmt::format("HDF5 could not store {}; the disk may be full, or the memory may have run out", what));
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

/// The strings as HDF5 takes them, and a bound on the space that they need in the file.
struct Texts {
  std::vector<const char*> starts;
  std::size_t bytes = 0;

  explicit Texts(std::span<const std::string> values) {
    constexpr std::size_t overhead = 48;
    for (const std::string& value : values) {
      starts.push_back(value.c_str());
      bytes += value.size() + overhead;
    }
  }
};

}  // namespace

struct Hdf5Writer::File {
  Image image;
  std::size_t length = 0;
  Handle text_type = hdf5::string_type(), scalar{H5Screate(H5S_SCALAR)},
         dataset_properties = timeless(H5P_DATASET_CREATE);
  Handle id;
  /// For a file on disk.
  const StagedFiles* files = nullptr;
  std::filesystem::path target;
  std::uint64_t reserved = 0;

  void create(const std::string& name, const Handle& access, const std::string& format, int format_version) {
    // The oldest layout whose structure carries checksums. Only a virtual dataset takes the later one.
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110);
    id = Handle(checked(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, timeless(H5P_FILE_CREATE), access), "a new file"));
    // Creating the file emptied it.
    reserved = 0;
    make_room(0);
    attribute("/", "format", format);
    const std::int64_t version = format_version;
    attribute("/", "format_version", H5T_NATIVE_INT64, &version);
  }

  std::uint64_t size() const {
    hsize_t bytes = 0;
    if (id.valid()) H5Fget_filesize(id, &bytes);
    return bytes;
  }

  /// The margin is for new chunks and for the structure that HDF5 still holds in its cache.
  void make_room(std::size_t bytes) {
    if (files == nullptr) return;
    const std::uint64_t margin = std::clamp<std::uint64_t>(size() / 4, 1 << 19, 1 << 25);
    const std::uint64_t needed = size() + 2 * bytes + margin;
    if (needed <= reserved) return;
    files->reserve(target, reserved, needed + margin);
    reserved = needed + margin;
  }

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
    const Handle made(checked(
        H5Acreate_by_name(id, object.c_str(), name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
        name));
    checked(H5Awrite(made, type, value), name);
  }

  void attribute(const std::string& object, const std::string& name, std::string_view text) const {
    const std::string terminated(text);
    const char* start = terminated.c_str();
    attribute(object, name, text_type, &start);
  }

  /// By its handle, since finding a dataset again by its path takes as long as making it.
  void describe(hid_t dataset, std::string_view description) const {
    if (description.empty()) return;
    const std::string terminated(description);
    const char* start = terminated.c_str();
    const Handle made(
        checked(H5Acreate2(dataset, "description", text_type, scalar, H5P_DEFAULT, H5P_DEFAULT), terminated));
    checked(H5Awrite(made, text_type, static_cast<const void*>(&start)), terminated);
  }

  void dataset(const std::string& path, hid_t type, const void* values, const std::vector<hsize_t>& shape,
               std::string_view description) const {
    make_parent(path);
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Handle made(
        checked(H5Dcreate2(id, path.c_str(), type, space, H5P_DEFAULT, dataset_properties, H5P_DEFAULT), path));
    if (values != nullptr && std::ranges::count(shape, 0) == 0)
      checked(H5Dwrite(made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), path);
    describe(made, description);
  }

  void make_list(const std::string& path, hid_t type, hsize_t first_count, std::string_view description) const {
    make_parent(path);
    const hsize_t empty = 0;
    const hsize_t unlimited = H5S_UNLIMITED;
    const hsize_t chunk = std::clamp<hsize_t>(first_count, 32, 8192);
    const Handle properties = timeless(H5P_DATASET_CREATE);
    H5Pset_chunk(properties, 1, &chunk);
    if (H5Tis_variable_str(type) <= 0) H5Pset_fletcher32(properties);
    const Handle space(H5Screate_simple(1, &empty, &unlimited));
    const Handle made(checked(H5Dcreate2(id, path.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT), path));
    describe(made, description);
  }

  void append(const std::string& path, hid_t type, const void* values, hsize_t count,
              std::string_view description) const {
    if (H5Lexists(id, path.c_str(), H5P_DEFAULT) <= 0) make_list(path, type, count, description);
    if (count == 0) return;
    Handle list(checked(H5Dopen2(id, path.c_str(), H5P_DEFAULT), path));
    const hsize_t first = checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(list))), path);
    const hsize_t longer = first + count;
    checked(H5Dset_extent(list, &longer), path);
    const Handle space(H5Dget_space(list));
    H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr);
    checked(H5Dwrite(list, type, Handle(H5Screate_simple(1, &count, nullptr)), space, H5P_DEFAULT, values), path);
    // The last chunks are written only now.
    checked(H5Dclose(list.release()), path);
  }
};

Hdf5Writer::Hdf5Writer(const std::string& format, int format_version) : file_(std::make_unique<File>()) {
  hdf5::silence_error_stack();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  constexpr std::size_t growth = 1 << 20;
  H5Pset_fapl_core(access, growth, false);
  H5FD_file_image_callbacks_t callbacks = file_->image.callbacks();
  checked(H5Pset_file_image_callbacks(access, &callbacks), "a new file");
  // Files in memory need distinct names, and HDF5 first looks for the name on disk, where this one cannot exist.
  const std::string name = fmt::format("/dev/null/{}", static_cast<const void*>(file_.get()));
  file_->create(name, access, format, format_version);
}

Hdf5Writer::Hdf5Writer(const std::string& format, int format_version, StagedFiles& files,
                       const std::filesystem::path& target)
    : file_(std::make_unique<File>()) {
  hdf5::silence_error_stack();
  files.add(target, {});
  file_->files = &files;
  file_->target = target;
  file_->make_room(0);
  file_->create(files.staged(target), hdf5::access_without_locks(), format, format_version);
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
  file_->make_room(values.size_bytes());
  file_->dataset(path, H5T_NATIVE_INT, values.data(), {values.size()}, description);
}

void Hdf5Writer::write(const std::string& path, std::span<const std::string> values, std::string_view description) {
  const Texts texts(values);
  file_->make_room(texts.bytes);
  file_->dataset(path, hdf5::string_type(), texts.starts.data(), {values.size()}, description);
}

void Hdf5Writer::write_array(const std::string& path, std::span<const double> values,
                             const std::vector<std::size_t>& shape, std::string_view description) {
  std::size_t count = 1;
  for (const std::size_t extent : shape) count *= extent;
  if (count != values.size()) throw std::logic_error("the shape of " + path + " does not match its values");
  file_->make_room(values.size_bytes());
  file_->dataset(path, H5T_NATIVE_DOUBLE, values.data(), {shape.begin(), shape.end()}, description);
}

void Hdf5Writer::make_array(const std::string& path, const std::vector<std::size_t>& shape,
                            std::string_view description) {
  file_->make_room(std::accumulate(shape.begin(), shape.end(), sizeof(double), std::multiplies{}));
  file_->dataset(path, H5T_NATIVE_DOUBLE, nullptr, {shape.begin(), shape.end()}, description);
}

void Hdf5Writer::write_run(const std::string& path, std::size_t first, std::span<const double> values) {
  const hsize_t count = values.size();
  if (count == 0) return;
  Handle array(checked(H5Dopen2(file_->id, path.c_str(), H5P_DEFAULT), path));
  const Handle space(H5Dget_space(array));
  hdf5::select_run(space, first, count);
  checked(H5Dwrite(array, H5T_NATIVE_DOUBLE, Handle(H5Screate_simple(1, &count, nullptr)), space, H5P_DEFAULT,
                   values.data()),
          path);
  checked(H5Dclose(array.release()), path);
}

void Hdf5Writer::make_patched_array(const std::string& path, const std::vector<std::size_t>& shape,
                                    const std::string& base, std::span<const int> rows, const std::string& patch,
                                    std::string_view description) {
  const int axes = static_cast<int>(shape.size()), row_axis = axes - 2;
  std::vector<hsize_t> extent(shape.begin(), shape.end()), start(axes);
  const auto whole = [&] { return Handle(H5Screate_simple(axes, extent.data(), nullptr)); };
  const Handle space = whole(), kept = whole(), patched = whole();
  H5Sselect_none(kept);
  H5Sselect_none(patched);
  extent[row_axis] = 1;
  for (std::size_t row = 0; row < shape[row_axis]; ++row) {
    start[row_axis] = row;
    const bool is_patched = std::ranges::binary_search(rows, static_cast<int>(row));
    checked(
        H5Sselect_hyperslab(is_patched ? patched : kept, H5S_SELECT_OR, start.data(), nullptr, extent.data(), nullptr),
        path);
  }
  extent[row_axis] = rows.size();
  const Handle properties = timeless(H5P_DATASET_CREATE);
  // A copy of the array in another file has lost its sources, and would otherwise read as zeros.
  const double missing = std::numeric_limits<double>::quiet_NaN();
  checked(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &missing), path);
  // The name "." stands for this file, wherever it is moved.
  checked(H5Pset_virtual(properties, kept, ".", base.c_str(), kept), path);
  if (!rows.empty()) checked(H5Pset_virtual(properties, patched, ".", patch.c_str(), whole()), path);
  constexpr std::size_t bytes_per_row = 256;
  file_->make_room(bytes_per_row * shape[row_axis]);
  file_->make_parent(path);
  const Handle made(checked(
      H5Dcreate2(file_->id, path.c_str(), H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, properties, H5P_DEFAULT), path));
  file_->describe(made, description);
}

void Hdf5Writer::write_text(const std::string& path, const std::string& text, std::string_view description) {
  const char* start = text.c_str();
  file_->make_room(text.size());
  file_->dataset(path, hdf5::string_type(), &start, {}, description);
}

void Hdf5Writer::append(const std::string& path, std::span<const double> values, std::string_view description) {
  file_->make_room(values.size_bytes());
  file_->append(path, H5T_NATIVE_DOUBLE, values.data(), values.size(), description);
}

void Hdf5Writer::append(const std::string& path, std::span<const std::int64_t> values, std::string_view description) {
  file_->make_room(values.size_bytes());
  file_->append(path, H5T_NATIVE_INT64, values.data(), values.size(), description);
}

void Hdf5Writer::append(const std::string& path, std::span<const std::string> values, std::string_view description) {
  const Texts texts(values);
  file_->make_room(texts.bytes);
  file_->append(path, hdf5::string_type(), texts.starts.data(), values.size(), description);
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
    if (file_->files != nullptr) file_->files->trim(file_->target, file_->length);
  }
  return {static_cast<const char*>(file_->image.bytes), std::min(file_->length, file_->image.size)};
}

void Hdf5Writer::save(const std::filesystem::path& target) { write_atomically(target, finish()); }

std::string hdf5_version() { return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE); }

}  // namespace dyntrade
