#pragma once

#include <string>

/// The Python module hands tables over as files that it soon deletes. Their paths are PREFIXrandom/NAME/trade.csv,
/// where NAME comes from what the tables hold. Whatever is stored has only the part from NAME on, so that it is the
/// same in every run and does not point to a file that is gone.
namespace dyntrade {

/// Holds for the calling thread.
void use_temporary_prefix(std::string prefix);

/// `text` without the temporary part of any such path.
std::string without_temporary_folders(std::string text);

}  // namespace dyntrade
