#pragma once

#include "dyntrade.hpp"
#include "support/samples.hpp"

namespace dyntrade::test {

using Texts = std::vector<std::string>;

/// A folder of files, read as a run reads it.
class Project {
 public:
  Project() = default;
  /// Starts from a copy of one of the manual's miniatures.
  explicit Project(const std::string& source) : folder_(scratch_.path() / source) {
    std::filesystem::copy(source_folder() / "docs/examples/sources", scratch_.path(),
                          std::filesystem::copy_options::recursive);
  }

  /// Adds the files of a folder in tests/data/cases.
  const Project& with_case(const std::string& name) const {
    std::filesystem::copy(source_folder() / "tests/data/cases" / name, folder_);
    return *this;
  }

  std::string text(const std::string& file) const { return read_text(folder_ / file); }
  const Project& write(const std::string& file, const std::string& text) const {
    write_text(folder_ / file, text);
    return *this;
  }
  const Project& edit(const std::string& file, const std::string& from, const std::string& to) const {
    return write(file, replaced(text(file), from, to));
  }
  const Project& append(const std::string& file, const std::string& rows) const {
    return write(file, text(file) + rows);
  }
  const std::filesystem::path& folder() const { return folder_; }

  /// `keys` are lines of TOML that are laid over scenario.toml, or over data = "." where there is none.
  Scenario read(const std::string& keys = "") const {
    const std::filesystem::path file = folder_ / "scenario.toml";
    Settings settings = Settings::parse(std::filesystem::exists(file) ? read_text(file) : "economy.data = '.'", file);
    for (const Setting& setting : Settings::parse(keys, file).entries())
      settings.set(setting.key, setting.value, setting.origin);
    return resolve_scenario(Communicator::self(), settings);
  }
  void refuses(const std::string& keys, const Texts& parts) const {
    check_refused([&] { read(keys); }, parts);
  }

 private:
  Scratch scratch_;
  std::filesystem::path folder_ = scratch_.path();
};

inline int place_of(const Texts& codes, const std::string& code) {
  CAPTURE(codes, code);
  REQUIRE(std::ranges::count(codes, code) == 1);
  return static_cast<int>(std::ranges::find(codes, code) - codes.begin());
}

/// In one sector, or in all.
inline double flow(const Scenario& scenario, const std::string& from, const std::string& to,
                   const std::string& sector = "") {
  const WorldData& data = *scenario.data;
  const Table& flows = sector.empty() ? data.flows : data.sectors->flows[place_of(data.sectors->code, sector)];
  return flows(place_of(data.iso, to), place_of(data.iso, from));
}

inline double tariff(const Scenario& scenario, const std::string& from, const std::string& to,
                     const std::string& sector) {
  const WorldData& data = *scenario.data;
  return data.sectors->tariffs[place_of(data.sectors->code, sector)](place_of(data.iso, to), place_of(data.iso, from));
}

inline void check_warns(const Scenario& scenario, const Texts& parts) {
  check_mentions(listed(scenario.warnings, 99), parts);
}

}  // namespace dyntrade::test
