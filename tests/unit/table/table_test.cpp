#include "bracon/table/table.hpp"

#include <gtest/gtest.h>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/table/csv_writer.hpp"
#include "bracon/table/times.hpp"

namespace bracon {
namespace {

std::vector<double> numbers_of(const Table& table, std::string_view name) {
  std::vector<double> numbers;
  numbers.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    numbers.push_back(table.number(row, table.column(name)).value_or(-1));
  }
  return numbers;
}

std::string refusal(std::string_view text, std::string_view column) {
  try {
    numbers_of(Table::parse(text, "t.csv"), column);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Table, ReadsOneTableHoweverItWasSaved) {
  for (const std::string_view text : {
           "x,y\n1,2.5\n3,4\n",
           "X;Y\n1;2,5\n3;4",
           "x\ty\n1\t2,5\n3\t4\n",
           "  x    y\n  1  2.5\n  3    4\n",
           "x y\n1 2,5\n3 4\n",
           "x | y\n1 | 2.5\n3 | 4\n",
           "\"x\",\"y\"\n\"1\",\"2,5\"\n\"3\",\"4\"\n",
           "x, y,\n1.0, 25e-1,\n\n   \n+3, 4,\n,,\n,,\n",
           "sep=;\nx;y\n1;2.5\n3;4\n",
           "```csv\nx,y\n1,2.5\n3,4\n```\n",
           "# a note, with a comma\nx,y\n1,2.5\n# another\n3,4\n",
           "#x y\n1 2.5\n3 4\n",
           "Mites, 1953\nOrchard 2, row 7\n\nx;y\n1;2,5\n3;4\n",
           "Survey 1953 data\nPart 2 of 3\nx,y\n1,2.5\n3,4\n",
           "Author,Bliss\nDate,1953-06-01\nx,y\n1,2.5\n3,4\n",
           "Hosts,150\n\nsite,y,x\na,2.5,1\nb,4,3\n",
           "Place,\nx,y\n(m),(m)\n1,2.5\n3,4\n",
           "x,y\ndays,mm\n1,2.5\n3,4\nTotal,6.5\n\nSource: the field book\n",
           "site,x,y\na,1,2.5\nb,3,4\nTotal,4,6.5\n",
           "\"x\" \"y\"\n\"1\" 1 2.5\n\"2\" 3 4\n",
           "note,x,y\n\"a, \"\"b\"\"\nc\",1,2.5\nseen 3 of 4; 2 dead,3,4\n",
           "x,y,1999\n1,2.5,0\n3,4,0\n",
           "x,y,note\n１,2.5\n3,4\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_EQ(refusal(text, "x") + refusal(text, "y"), "");
    if (!refusal(text, "y").empty()) continue;
    const Table table = Table::parse(text, "t.csv");
    EXPECT_EQ(numbers_of(table, "x"), (std::vector<double>{1, 3}));
    EXPECT_EQ(numbers_of(table, "y"), (std::vector<double>{2.5, 4}));
  }
}

TEST(Table, KeepsEveryRowOfData) {
  const std::vector<std::pair<std::string_view, std::vector<double>>> cases{
      {"3\n4\n", {3, 4}},
      {"NA\n3\n4\n", {-1, 3, 4}},
      {"n\n3\n\n4\n\nSource: a book\n\n", {3, -1, 4}},
      {"Title\nmites_1953\n3\n4\n", {3, 4}},
      {"3,70\n4,38\n", {3, 4}},
      {"mite count\n3,0\n4,0\n", {3, 4}},
      {"n,site\nNA,a\n#N/A,b\n,c\n4,d\n", {-1, -1, -1, 4}},
      {"n;w\n1.250;0,5\n3;1\n", {1250, 3}},
      {"n,w\n\"1,250\",0.5\n3,1\n", {1250, 3}},
      {"n,w\n1.250,1\n3,1\n", {1.25, 3}}};
  for (const auto& [text, numbers] : cases) {
    EXPECT_EQ(numbers_of(Table::parse(text, "t.csv"), "1"), numbers) << text;
  }
  EXPECT_EQ(Table::parse("fence,n\ntotal,1\nnone,2\ntotal,3\n", "t.csv").rows(), 3);
}

TEST(Table, NamesTheLineAndTheCauseOfARefusal) {
  const std::vector<std::pair<std::string_view, std::string_view>> cases{
      {"", "t.csv: the file is empty"},
      {"x,y\n", "t.csv: found no rows"},
      {"x,y\nabout 1,2\n3,4\n5,6\n", "t.csv:2: \"about 1\" in column \"x\" is not a number"},
      {"x\nabout 1\n3\n4\n", "t.csv:2: \"about 1\""},
      {"site,x\nnorth,many\nsouth,3\n", "t.csv:2: \"many\""},
      {"x,y\n#DIV/0!,2\n3,4\n", "t.csv:2: \"#DIV/0!\""},
      {"x,y\n1,2\n\n1e999,4\n", "t.csv:4: \"1e999\" in column \"x\" is not a finite"},
      {"x;y\n1,250;2\n3;4\n", "t.csv:2: \"1,250\" in column \"x\" may mean 1250 or 1.25"},
      {"x;y\n1.000;2\n3;4\n", "t.csv:2: \"1.000\" in column \"x\" may mean 1 or 1000"},
      {"x,y\n1,2\n3,4,5\n6,7\n", "t.csv:3: the row has 3 cells"},
      {"x y\n1 2\n3\n4 5\n6 7\n", "t.csv:3: the row has 1 cell"},
      {"x,y\n1,\"a\n2,b\n", "t.csv:2: a quoted cell is not closed"},
      {"x,x\n1,2\n", "t.csv: columns 1 and 2 are both called"},
      {"u,v\n1,2\n", "t.csv: there is no column \"x\"; choose \"u\" or \"v\""}};
  for (const auto& [text, start] : cases) {
    EXPECT_EQ(refusal(text, "x").substr(0, start.size()), start);
  }
}

TEST(Table, RefusesTooManyColumns) {
  std::string row;
  for (std::size_t i = 0; i <= Table::max_columns; ++i) row += "1,";
  EXPECT_NE(refusal(row, "1").find("limit of 1000 columns"), std::string::npos);
}

TEST(Dates, AreDaysSince1970InEverySpelling) {
  for (const std::string_view text :
       {"1978-01-22", "1978/1/22", "22.01.1978", "22/01/1978", "22 Jan 1978", "22-JAN-1978",
        "January 22, 1978", "1978-01-22T00:00:00Z", "1978-01-22 01:00+01:00", "22/1/1978 12:00 AM",
        "22/01/78", "22-Jan-78", "1978-W03-7"}) {
    EXPECT_EQ(parse_date(text, DateOrder::day_first), 8 * 365 + 2 + 21) << text;
  }
  EXPECT_EQ(parse_date("1/22/1978 6:00 pm", DateOrder::month_first), 2943.75);
  EXPECT_EQ(date_text(2943.75), "1978-01-22T18:00:00");
  for (const std::string_view text : {"1978-02-29", "22/01/978", "22 1 1978", "1978-01-22x"}) {
    EXPECT_EQ(parse_date(text, DateOrder::day_first), std::nullopt) << text;
  }
}

TEST(Dates, TakeTheirOrderFromTheColumnOrFromTheUser) {
  const Table shown = Table::parse("date,n\n1/2/1970,1\n1/13/1970,2\n", "t.csv");
  EXPECT_EQ(TimeColumn(shown, 0, std::nullopt).at(0), 1);
  const Table doubtful = Table::parse("date,n\n1/2/1970,1\n1/3/1970,2\n", "t.csv");
  EXPECT_THROW(TimeColumn(doubtful, 0, std::nullopt), InputError);
  EXPECT_EQ(TimeColumn(doubtful, 0, DateOrder::day_first).at(0), 31);
}

TEST(Periods, FollowTheIsoCalendar) {
  // 2020 has a week 53, which holds 1 January 2021; 2023 has none.
  EXPECT_EQ(parse_date("2020-W53-5", DateOrder::day_first),
            parse_date("2021-01-01", DateOrder::day_first));
  EXPECT_FALSE(parse_period("2023-W53"));
  for (const auto& [before, after] : {std::pair{"2020-W53", "2021-W01"},
                                      {"1969-W52", "1970-W01"},
                                      {"1969-12", "1970-01"},
                                      {"2023-Q4", "2024-Q1"}}) {
    Period period = parse_period(before).value();
    EXPECT_EQ(period_text(period), before);
    ++period.number;
    EXPECT_EQ(period_text(period), after);
  }
}

TEST(Table, NeverJoinsTwoCells) {
  for (const std::string_view text :
       {"x\n1\n\"2\"3\n4\n", "x,y\n1,1\n\"2\" 3,1\n4,1\n", "x;y\n1;1\n\"2\",3;1\n4;1\n",
        "x,y\n1,1\n\"2\" \"3\",1\n4,1\n", "x,y\n1,1\n2 3,1\n4,1\n"}) {
    EXPECT_TRUE(refusal(text, "x").starts_with("t.csv:3: ")) << text;
  }
}

TEST(CsvWriter, KeepsTextFromBecomingAFormula) {
  CsvWriter csv;
  csv.text("=1+1").text(" @x").text("-2").text("a;=b").text("say \"hi\"").text("＝1").end_row();
  csv.number(-2.5).number(std::nullopt).number(HUGE_VAL).integer(-3).end_row();
  EXPECT_EQ(csv.str(), "'=1+1,' @x,'-2,\"a;'=b\",\"say \"\"hi\"\"\",'＝1\n-2.5,,,-3\n");
}

}  // namespace
}  // namespace bracon
