#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace dyntrade::test {

/// A zip archive of these names and contents, without compression.
inline std::string stored_zip(const std::vector<std::pair<std::string, std::string>>& members) {
  const auto number = [](std::size_t value, int bytes) {
    std::string little_endian;
    for (int k = 0; k < bytes; ++k) little_endian += static_cast<char>(value >> (8 * k) & 0xFF);
    return little_endian;
  };
  std::string files, directory;
  for (const auto& [name, content] : members) {
    std::uint32_t crc = ~0U;
    for (const unsigned char byte : content) {
      crc ^= byte;
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xEDB88320 : 0);
    }
    const std::string common = number(20, 2) + number(0, 8) + number(~crc, 4) + number(content.size(), 4) +
                               number(content.size(), 4) + number(name.size(), 2) + number(0, 2);
    directory += "PK\x01\x02" + number(20, 2) + common + std::string(10, '\0') + number(files.size(), 4) + name;
    files += "PK\x03\x04" + common + name + content;
  }
  return files + directory + "PK\x05\x06" + number(0, 4) + number(members.size(), 2) + number(members.size(), 2) +
         number(directory.size(), 4) + number(files.size(), 4) + number(0, 2);
}

/// A workbook of one sheet, from the XML of its three main parts and any more for its list of sheets.
inline std::string workbook(const std::string& sheet, const std::string& texts, const std::string& styles,
                            const std::string& more = "") {
  return stored_zip({{"xl/workbook.xml", R"(<workbook><sheet name="One" r:id="a"/>)" + more + "</workbook>"},
                     {"xl/_rels/workbook.xml.rels", R"(<Relationships>
                        <Relationship Id="a" Type="x/worksheet" Target="/xl/one.xml"/>
                        <Relationship Id="b" Type="x/sharedStrings" Target="texts.xml"/>
                        <Relationship Id="c" Type="x/styles" Target="styles.xml"/></Relationships>)"},
                     {"xl/one.xml", sheet},
                     {"xl/texts.xml", texts},
                     {"xl/styles.xml", styles}});
}

}  // namespace dyntrade::test
