// The module dyntrade._native. It converts between Python's objects and the library's; _native.pyi lists what it
// offers.

#include <cstdio>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "files/builtin.hpp"
#include "files/folder_owner.hpp"
#include "files/pipes.hpp"
#include "files/temporary_tables.hpp"
#include "host.hpp"
#include "library_lock.hpp"
#include "parallel/runtime.hpp"
#include "session.hpp"
#include "tidy/export_paths.hpp"

namespace py = pybind11;

namespace dyntrade::python {
namespace {

/// A user's file can put any bytes into a name or a message.
py::object text_of(const std::string& bytes) {
  return py::reinterpret_steal<py::object>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

py::list texts_of(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(text_of(text));
  return list;
}

/// The array takes over the table's memory.
py::array array_of(Table&& table) {
  auto* owned = new Table(std::move(table));
  const py::capsule owner(owned, [](void* pointer) { delete static_cast<Table*>(pointer); });
  return py::array_t<double>({owned->rows(), owned->columns()}, owned->values().data(), owner);
}

/// The Python side has reduced every value to one of these types.
Value value_of(const py::handle& object) {
  if (py::isinstance<py::bool_>(object)) return object.cast<bool>();
  if (py::isinstance<py::int_>(object)) return object.cast<std::int64_t>();
  if (py::isinstance<py::float_>(object)) return object.cast<double>();
  std::vector<Value> items;
  if (py::isinstance<py::list>(object)) {
    for (const py::handle item : object) items.push_back(value_of(item));
    return Value::list(std::move(items));
  }
  if (!py::isinstance<py::dict>(object)) return object.cast<std::string>();
  std::vector<std::string> names;
  for (const auto& [name, item] : object.cast<py::dict>()) {
    names.push_back(name.cast<std::string>());
    items.push_back(value_of(item));
  }
  return Value::table(std::move(names), std::move(items));
}

Request make_request(std::optional<std::string> file, bool from_default, const py::list& settings,
                     std::optional<int> communicator, const std::vector<std::string>& tables,
                     std::string temporary_prefix) {
  Request request{
      std::move(file), from_default, {}, communicator, {tables.begin(), tables.end()}, std::move(temporary_prefix)};
  for (const py::handle entry : settings) {
    const auto parts = entry.cast<py::tuple>();
    const auto place = parts[0].cast<std::string>();
    request.settings.push_back(
        {parts[1].cast<std::string>(), value_of(parts[2]), place == "scenario" ? Origin{place} : Origin::flag(place)});
  }
  return request;
}

/// Runs `work(keep_going)` while Python's other threads go on. `keep_going` runs Python's signal handlers, and what
/// one of them raises, such as KeyboardInterrupt, is raised here once the work has stopped.
void in_library(const std::function<void(const KeepGoing&)>& work) {
  std::optional<py::error_already_set> raised;
  const KeepGoing keep_going = [&] {
    const LibraryLock::Rest rest;
    const py::gil_scoped_acquire in_python;
    if (!raised && PyErr_CheckSignals() != 0) raised.emplace();
    return !raised;
  };
  try {
    const py::gil_scoped_release others_may_run;
    const LibraryLock::Call call;
    const SolverConditions conditions;
    work(keep_going);
  } catch (const Error&) {
    if (!raised) throw;
  }
  if (raised) throw py::error_already_set(*raised);
}

/// The same for a request, whose ranks may be several.
void in_library(const Request& request, const std::function<void(const KeepGoing&)>& work) {
  in_library([&](const KeepGoing& keep_going) {
    start_runtime();
    const Communicator ranks = request.ranks();
    if (ranks.size() > 1 && LibraryLock::is_nested())
      throw InputError(
          "a signal handler or a forked process cannot use `comm` while a call is under way; leave it out");
    use_temporary_prefix(request.temporary_prefix);
    const KeptPipes pipes;
    try {
      work(keep_going);
    } catch (const Error&) {
      throw;
    } catch (const std::exception& error) {
      if (ranks.size() == 1) throw;
      // Only this rank knows, and the others are waiting for it within the library, where no exception can reach them.
      const bool memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
      std::fprintf(stderr, "error: on rank %d: %s\n", ranks.rank(),
                   memory ? "out of memory: use more ranks or a shorter horizon" : error.what());
      MPI_Abort(ranks.handle(), static_cast<int>(ExitCode::other));
    }
  });
}

py::dict solve(const Request& request, const std::string& command) {
  CaseOutput output;
  in_library(request, [&](const KeepGoing& keep_going) { output = solve_request(request, command, keep_going); });
  py::dict arrays;
  for (NamedArray& array : output.paths)
    arrays[array.name.c_str()] =
        array.texts.empty() ? py::object(array_of(std::move(array.values))) : texts_of(array.texts);
  py::dict answer;
  answer["labels"] = texts_of(output.labels);
  answer["values"] = array_of(std::move(output.values));
  answer["warnings"] = texts_of(output.warnings);
  answer["arrays"] = arrays;
  if (!output.write_results) return answer;
  answer["write"] = py::cpp_function([write = std::move(output.write_results)](const std::string& folder) {
    in_library([&](const KeepGoing&) { write(folder); });
  });
  return answer;
}

py::dict check(const Request& request) {
  CheckedScenario checked;
  in_library(request, [&](const KeepGoing& keep_going) { checked = check_request(request, keep_going); });
  py::dict answer;
  answer["data"] = text_of(checked.data);
  answer["shocks"] = texts_of(checked.shocks);
  answer["remarks"] = texts_of(checked.remarks);
  answer["warnings"] = texts_of(checked.warnings);
  answer["scenario"] = text_of(checked.resolved.to_toml());
  return answer;
}

py::list sweep(const Request& request, const std::string& out, int ranks_per_case, bool store_paths,
               bool retry_failed) {
  std::vector<std::string> warnings;
  in_library(request, [&](const KeepGoing& keep_going) {
    warnings = sweep_request(request, {.out = out,
                                       .ranks_per_case = ranks_per_case,
                                       .store_paths = store_paths,
                                       .retry_failed = retry_failed,
                                       .keep_going = keep_going});
  });
  return texts_of(warnings);
}

py::list export_paths(const std::string& results, bool stata, const std::string& out, std::optional<int> last_year,
                      const std::vector<std::string>& places, bool base_year) {
  std::vector<std::string> files;
  in_library([&](const KeepGoing&) {
    files = tidy::export_paths(results, stata ? tidy::Format::stata : tidy::Format::csv, out, last_year,
                               {places, base_year});
  });
  return texts_of(files);
}

/// As the exception Failure(exit code, message).
void translate_errors(py::module_& module) {
  static const py::handle failure = py::exception<Error>(module, "Failure").release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
      PyErr_SetObject(failure.ptr(), py::make_tuple(static_cast<int>(error.code()), text_of(error.what())).ptr());
    }
  });
}

}  // namespace
}  // namespace dyntrade::python

PYBIND11_MODULE(_native, module) {
  using namespace dyntrade;
  python::translate_errors(module);
  py::class_<python::Request>(module, "Request", py::module_local()).def(py::init(&python::make_request));
  module.attr("version") = program_version();
  module.attr("deepest_nesting") = int{limits::nesting};
  module.def("use_builtin_folder", [](const std::string& folder) { use_builtin_folder(folder); });
  module.def("check_folder_for",
             [](const std::string& command, const std::string& folder) { check_folder_for(command, folder); });
  module.def("solve", python::solve);
  module.def("check", python::check);
  module.def("sweep", python::sweep);
  module.def("export_paths", python::export_paths);
  module.def("before_fork", python::LibraryLock::before_fork, py::call_guard<py::gil_scoped_release>());
  module.def("after_fork_in_parent", python::LibraryLock::after_fork_in_parent);
  module.def("after_fork_in_child", python::LibraryLock::after_fork_in_child);
  module.def("launcher_tasks", launcher_tasks);
  module.def("has_left_launcher", python::has_left_launcher);
  module.def("stop", [] {
    // A daemon thread may still be solving when Python ends.
    if (!python::LibraryLock::is_in_use()) python::stop_runtime();
  });
}
