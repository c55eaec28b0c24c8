#include "data/countries/iso_countries.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <unordered_map>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "files/csv_reader.hpp"

namespace dyntrade {
namespace {

/// Codes and names that the trade sources use beside the standard's; each line starts with the standard's code.
/// Comtrade's numbers stand for customs areas, as 251 for France with Monaco. Its "Other Asia" is in practice Taiwan.
/// WITS has letters of its own, such as MNT, SER and SUD.
constexpr std::string_view customary = R"(ARE|UAE
BEL|58|BLX|TX126|Belgium-Luxembourg
BIH|Bosnia Herzegovina
BRN|Brunei
CHE|757
CHN|PRC|China, P.R.: Mainland|Mainland China
CIV|Ivory Coast
COD|DR Congo|D.R. of the Congo|Zaire
CPV|Cape Verde
CSK|Czechoslovakia
DEU|280|GER
ETH|230|ETF|Ethiopia(excludes Eritrea)|Ethiopia(includes Eritrea)
FRA|251|FXX
FSM|Micronesia|Micronesia, Fed. Sts.|FS Micronesia
GBR|UK|Great Britain
GRC|EL
HKG|China, Hong Kong SAR|China, P.R.: Hong Kong|Hong Kong, China|Hong Kong SAR
IND|699
IRN|Iran
ITA|381
KOR|ROK|Korea|South Korea
LAO|Lao PDR|Laos
MAC|Macau|China, Macao SAR|China, P.R.: Macao|Macao, China|Macao SAR
MKD|Macedonia|Macedonia, FYR|TFYR of Macedonia
MNE|MNT
NOR|579
PRK|North Korea
PSE|WBG|Occ.Pal.Terr|Palestine|West Bank and Gaza
ROU|ROM
RUS|Russia
SDN|736|SUD|Fm Sudan
SRB|SER|Serbia, FR(Serbia/Montenegro)
SUN|USSR
SWZ|Swaziland
SYR|Syria
TUR|Turkey
TWN|490|S19|OAS|Other Asia, nes|Chinese Taipei
USA|841|842
XKX|XK|XKS|412|KSV|KOS|UVK|_KS|Republic of Kosovo
YUG|890|Yugoslavia
ZAF|711|ZA1)";

constexpr std::string_view imf_numbers =
    "111USA 112GBR 122AUT 124BEL 126BEL 128DNK 132FRA 134DEU 135SMR 136ITA 137LUX 138NLD 142NOR 144SWE 146CHE 156CAN "
    "158JPN 171AND 172FIN 174GRC 176ISL 178IRL 181MLT 182PRT 184ESP 186TUR 187VAT 188YUG 193AUS 196NZL 199ZAF 213ARG "
    "218BOL 223BRA 228CHL 233COL 238CRI 243DOM 248ECU 253SLV 258GTM 263HTI 268HND 273MEX 278NIC 283PAN 288PRY 293PER "
    "298URY 299VEN 311ATG 312AIA 313BHS 314ABW 316BRB 319BMU 321DMA 323FLK 326GRL 328GRD 336GUY 339BLZ 343JAM 351MSR "
    "352SXM 353ANT 354CUW 359PRI 361KNA 362LCA 364VCT 366SUR 369TTO 419BHR 423CYP 429IRN 433IRQ 436ISR 439JOR 443KWT "
    "446LBN 449OMN 453QAT 456SAU 463SYR 466ARE 469EGY 474YEM 487PSE 512AFG 513BGD 514BTN 516BRN 518MMR 522KHM 524LKA "
    "528TWN 532HKG 534IND 536IDN 537TLS 542KOR 544LAO 546MAC 548MYS 556MDV 558NPL 564PAK 565PLW 566PHL 576SGP 578THA "
    "582VNM 611DJI 612DZA 614AGO 616BWA 618BDI 622CMR 624CPV 626CAF 628TCD 632COM 634COG 636COD 638BEN 642GNQ 643ERI "
    "644ETH 646GAB 648GMB 652GHA 654GNB 656GIN 662CIV 664KEN 666LSO 668LBR 672LBY 674MDG 676MWI 678MLI 682MRT 684MUS "
    "686MAR 688MOZ 692NER 694NGA 698ZWE 714RWA 716STP 718SYC 722SEN 724SLE 726SOM 728NAM 732SDN 733SSD 734SWZ 738TZA "
    "742TGO 744TUN 746UGA 748BFA 754ZMB 813SLB 816FRO 819FJI 823GIB 826KIR 829GUM 836NRU 839NCL 846VUT 853PNG 859ASM "
    "862WSM 866TON 867MHL 868FSM 869TUV 887PYF 911ARM 912AZE 913BLR 914ALB 915GEO 916KAZ 917KGZ 918BGR 921MDA 922RUS "
    "923TJK 924CHN 925TKM 926UKR 927UZB 928CUB 934CSK 935CZE 936SVK 939EST 941LVA 942SRB 943MNE 944HUN 946LTU 948MNG "
    "954PRK 960HRV 961SVN 962MKD 963BIH 964POL 965SCG 967XKX 968ROU 974SUN ";

std::string without_accents(std::string text) {
  static const std::map<std::string, std::string> plain{{"Å", "a"}, {"å", "a"}, {"ã", "a"}, {"ç", "c"}, {"Ç", "c"},
                                                        {"é", "e"}, {"É", "e"}, {"í", "i"}, {"ô", "o"}, {"Ô", "o"},
                                                        {"ü", "u"}, {"Ü", "u"}, {"’", "'"}};
  for (const auto& [accented, letter] : plain) {
    for (std::size_t at = 0; (at = text.find(accented, at)) != std::string::npos;)
      text.replace(at, accented.size(), letter);
  }
  return text;
}

/// The same for "Korea, Rep." as for "Republic of Korea".
std::string lookup_key(std::string_view text) {
  // Comtrade's _CI is the Channel Islands, and not CI.
  if (text.starts_with('_')) return lower_case(text);
  std::string spaced = without_accents(std::string(plain_number(trimmed(text))));
  std::ranges::replace_if(
      spaced, [](char letter) { return letter == ',' || letter == '-' || letter == '_'; }, ' ');
  if (spaced.find(' ') == std::string::npos) return plain_header(spaced);
  static const std::map<std::string, std::string> in_full{{"rep", "republic"}, {"dem", "democratic"}, {"st", "saint"},
                                                          {"isds", "islands"}, {"the", ""},           {"of", ""},
                                                          {"and", ""}};
  std::vector<std::string> words = split(spaced, ' ');
  for (std::string& word : words) {
    word = plain_header(word);
    if (in_full.contains(word)) word = in_full.at(word);
  }
  std::ranges::sort(words);
  std::string key;
  for (const std::string& word : words) key += word;
  return key;
}

class IsoList {
 public:
  IsoList() {
    const char* const present =
#include "iso_3166-1.inc"
        ;
    const char* const former =
#include "iso_3166-3.inc"
        ;
    for (const nlohmann::json& entry : nlohmann::json::parse(present).value("3166-1", nlohmann::json::array()))
      add_key(entry.at("alpha_2").get<std::string>(), add_country(entry));
    if (countries_.empty()) return;
    add_country({{"alpha_3", "XKX"}, {"name", "Kosovo"}});
    for (const nlohmann::json& entry : nlohmann::json::parse(former).value("3166-3", nlohmann::json::array()))
      add_former_country(entry);
    for (const std::string& line : split(customary, '\n')) {
      const IsoCountry* country = find(line.substr(0, 3));
      for (const std::string& other : split(line, '|')) by_key_[lookup_key(other)] = country;
    }
  }

  const IsoCountry* find(std::string_view text) const {
    const auto found = by_key_.find(lookup_key(text));
    return found == by_key_.end() ? nullptr : found->second;
  }

 private:
  void add_key(const std::string& text, const IsoCountry* country) {
    if (!text.empty()) by_key_.try_emplace(lookup_key(text), country);
  }

  const IsoCountry* add_country(const nlohmann::json& entry) {
    IsoCountry& country = countries_.emplace_back(IsoCountry{entry.at("alpha_3")});
    for (const char* key : {"common_name", "name", "official_name"}) {
      if (entry.contains(key)) add_key(country.names.emplace_back(entry.at(key)), &country);
    }
    add_key(country.code, &country);
    add_key(entry.value("numeric", ""), &country);
    return &country;
  }

  /// A country that only changed its name has kept its number.
  void add_former_country(const nlohmann::json& entry) {
    const std::string code = entry.at("alpha_3");
    const IsoCountry* successor = find(entry.value("numeric", ""));
    // The list gives Yugoslavia the number of Serbia and Montenegro, which was only a part of it.
    if (successor != nullptr && code != "YUG") {
      add_key(code, successor);
    } else {
      add_country(entry);
    }
  }

  std::deque<IsoCountry> countries_;
  std::unordered_map<std::string, const IsoCountry*> by_key_;
};

}  // namespace

const IsoCountry* find_iso_country(std::string_view code_or_name) {
  static const IsoList list;
  return list.find(code_or_name);
}

const IsoCountry* find_imf_country(std::string_view number) {
  number = plain_number(number);
  const std::size_t at = number.size() == 3 && is_digits(number) ? imf_numbers.find(number) : std::string_view::npos;
  return at == std::string_view::npos ? nullptr : find_iso_country(imf_numbers.substr(at + 3, 3));
}

bool knows_iso_countries() { return find_iso_country("USA") != nullptr; }

}  // namespace dyntrade
