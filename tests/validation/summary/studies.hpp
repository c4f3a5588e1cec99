// Many simulated studies of one setting, each put through the summary's section on attacks.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bracon/model/model.hpp"

namespace bracon::validation {

struct Setting {
  std::string name;
  Model model;
  Parameters parameters;
};

/// Uniform dispersal, with about one host per disc.
Setting sparse_random_search(bool cycling, bool walled);
/// The same dynamics with about 70 hosts per disc.
Setting dense_random_search(bool cycling, bool walled);
Setting local_dispersal(const std::string& name, double side, double area, double distance,
                        const std::string& boundary);

/// Geometric growth with flights of 5 and 1: populations boom, and replicates differ widely.
Setting booming(double side);
/// The same with flights of 5 and 5, in which nearly every replicate dies out.
Setting crashing();
/// Some dozens of each species, whose parasitoids often die out.
Setting sparse_populations();
/// The same setting with uniform dispersal.
Setting at_random(Setting setting);

/// The figures of `aggregation` in one study.
struct StudyResult {
  double p_random;
  double cv2, cv2_low, cv2_high;
  double k, k_low, k_high;
};

class Pool {
 public:
  Pool(Setting setting, std::size_t replicates);

  /// Studies share no replicate if the pool is large enough, and else draw from it at random.
  std::vector<StudyResult> studies(std::size_t count, std::size_t replicates) const;
  /// All the replicates as one study.
  StudyResult long_run() const { return studies(1, records_.size()).front(); }
  /// Hosts per disc, the swing of the parasitoids and their persistence, for the printed table.
  std::string character() const;

 private:
  Setting setting_;
  std::vector<Record> records_;
};

}  // namespace bracon::validation
