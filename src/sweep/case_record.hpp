#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "models/case_output.hpp"

namespace dyntrade {

enum class CaseStatus { converged, failed, invalid };
inline constexpr std::array<std::string_view, 3> status_names{"converged", "failed", "invalid"};

/// All that a sweep keeps of one case.
struct CaseRecord {
  std::int64_t number = 0;
  /// As text, one for each swept key.
  std::vector<std::string> key_values;
  CaseStatus status = CaseStatus::converged;
  double seconds = 0;
  std::string reason;
  CaseOutput output;

  bool converged() const { return status == CaseStatus::converged; }
  std::string status_name() const { return std::string(status_names[static_cast<int>(status)]); }
  /// These two on one line each.
  std::string warnings() const;
  std::string notes() const;
};

/// Undoes CaseRecord::warnings and CaseRecord::notes.
std::vector<std::string> remarks_in(std::string_view line);

/// For sending between the ranks of one run, never for storing.
std::string pack(const CaseRecord& record);
CaseRecord unpack(std::string_view bytes);

}  // namespace dyntrade
