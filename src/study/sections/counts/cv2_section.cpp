// The measure cv2 alone, which [precision] can then watch without the cost of fitting k.
#include "bracon/stats/cv2.hpp"
#include "study/sections/section.hpp"

namespace bracon::study {
namespace {

class Cv2Section final : public Section {
 public:
  Cv2Section(const Scenario& scenario, const RecordRole& role)
      : index_(index_of(scenario.description.distributions, role.record)),
        first_(scenario.description.distributions[index_].at_every_time
                   ? scenario.schedule.first_summarised()
                   : 0) {}

  void add(const Record& record) override {
    const Rows& rows = record.distributions[index_];
    for (std::size_t time = first_; time < rows.size(); ++time) cv2_.add(rows[time]);
    cv2_.end_replicate(record.replicate);
  }

  void measure(Measurements& measures) override {
    measures["cv2"] = measured_cv2(cv2_.estimate(), cv2_.ratio().leave_one_out());
    measures["cv2"].leads = true;
  }

  void report(Findings& /*findings*/) override {}

 private:
  std::size_t index_;
  std::size_t first_;
  RunningCv2 cv2_;
};

}  // namespace

std::unique_ptr<Section> cv2_section(const Scenario& scenario, const RecordRole& role) {
  return std::make_unique<Cv2Section>(scenario, role);
}

}  // namespace bracon::study
