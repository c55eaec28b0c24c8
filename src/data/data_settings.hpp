#pragma once

#include <string>

#include "data/data_folder.hpp"

/// From a scenario's resolved keys to the options of the readers. Faults throw InputError.
namespace dyntrade {

/// Opens the file of economy.products too. Not collective.
DataOptions data_options(const Settings& settings);

/// Also gives `data` what its file of tariffs needs.
SectorOptions sector_options(const Settings& settings, DataOptions& data);

/// The keys `columns` and `where` of a table, such as "shock.war", that names a file of routes.
FileOptions file_options(const Settings& settings, const std::string& table);

}  // namespace dyntrade
