#include "bracon/table/column_names.hpp"

#include <algorithm>

#include "bracon/core/text.hpp"

namespace bracon {
namespace {

constexpr std::string_view time_words =
    " t time times date datetime hour hours day days week weeks month months year years "
    "generation generations age ";

bool listed_word(const std::string& word, std::string_view words) {
  return words.find(' ' + word + ' ') != std::string_view::npos;
}

}  // namespace

std::vector<std::string> words_of(std::string_view name) {
  const auto small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto in_word = [&](char c) {
    return small(c) || capital(c) || (c >= '0' && c <= '9') || static_cast<unsigned char>(c) > 127;
  };
  std::vector<std::string> words;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= name.size(); ++i) {
    const bool gap = i == name.size() || !in_word(name[i]);
    if (!gap && !(i > 0 && capital(name[i]) && small(name[i - 1]))) continue;
    if (i > start) words.push_back(lower_case(name.substr(start, i - start)));
    start = gap ? i + 1 : i;
  }
  return words;
}

bool named_one_of(std::string_view name, std::string_view words) {
  const std::string bare = lower_case(trimmed(name.substr(0, name.find_first_of("(["))));
  return bare.find(' ') == std::string::npos && listed_word(bare, words);
}

bool mentions_one_of(std::string_view name, std::string_view words) {
  const std::vector<std::string> own = words_of(name);
  return std::any_of(own.begin(), own.end(),
                     [&](const std::string& word) { return listed_word(word, words); });
}

bool names_time(std::string_view name) { return named_one_of(name, time_words); }

bool mentions_time(std::string_view name) {
  return !mentions_one_of(name, " per ") &&
         (mentions_one_of(name, time_words) ||
          mentions_one_of(name, " doy wk yr quarter period timestamp datum zeit "));
}

bool names_frequency(std::string_view name) {
  return named_one_of(name,
                      " frequency frequencies freq freq. h\u00E4ufigkeit fr\u00E9quence effectif "
                      "frecuencia \u5EA6\u6570 \u983B\u5EA6 ");
}

bool names_hosts(std::string_view name) {
  if (mentions_one_of(name, " per id ")) return false;
  return named_one_of(name, " n f obs observed ") ||
         mentions_one_of(name,
                         " frequency frequencies freq hosts individuals animals mice birds plants "
                         "leaves trees seeds beans fruits plots quadrats traps samples boards "
                         "people patients children cases ") ||
         (mentions_one_of(name, " n no num number count ") &&
          mentions_one_of(name, " fish sheep deer cattle ") && words_of(name).back().size() > 3 &&
          !names_burden(name));
}

bool names_burden(std::string_view name) {
  return mentions_one_of(name,
                         " per burden intensity load parasites parasitoids attacks worms eggs "
                         "mites ticks lice fleas larvae cysts oocysts nematodes flukes aphids "
                         "borers galls lesions ");
}

bool names_percentage(std::string_view name) {
  const std::vector<std::string> words = words_of(name);
  const bool per_thousand = words.size() > 1 && words[words.size() - 2] == "per" &&
                            listed_word(words.back(), " 100 1000 hundred thousand mil ");
  return per_thousand || name.find('%') != std::string_view::npos ||
         name.find("\u2030") != std::string_view::npos ||
         mentions_one_of(name,
                         " percent percentage percentages pct perc pc cent proportion prop share "
                         "fraction relative rel probability prevalence prozent anteil "
                         "pourcentage porcentaje mille permille permil promille "
                         "\u5272\u5408 \uFF05 ");
}

bool names_cumulative(std::string_view name) {
  return mentions_one_of(name, " cumulative cum cumul cumsum cumfreq ");
}

bool names_group(std::string_view name) {
  return mentions_one_of(name,
                         " site group treatment treat trt set series species strain sex replicate "
                         "rep block location population region dose temperature year ");
}

SummaryLabel summary_label(std::string_view cell) {
  if (cell.size() > 60) return SummaryLabel::none;
  const std::vector<std::string> words = words_of(cell);
  if (words.empty() || words.size() > 5) return SummaryLabel::none;
  const auto at_an_end = [&](std::string_view list) {
    return listed_word(words.front(), list) || listed_word(words.back(), list);
  };
  if (at_an_end(" total totals subtotal subtotals totale totaal gesamt gesamtergebnis ergebnis "
                "zwischensumme \u5408\u8A08 \u5C0F\u8A08 \u7DCF\u8A08 \u8A08 ")) {
    return SummaryLabel::total;
  }
  if (at_an_end(" sum mean average avg summe somme suma mittelwert moyenne \u5E73\u5747 \u03C3 ")) {
    return words.size() == 1 ? SummaryLabel::total : SummaryLabel::possible;
  }
  if (at_an_end(" all overall combined pooled both ")) return SummaryLabel::possible;
  return at_an_end(
             " sd se sem std stdev deviation error var variance median min max minimum "
             "maximum range n count cv ")
             ? SummaryLabel::statistic
             : SummaryLabel::none;
}

}  // namespace bracon
