#include "cycles/closures/scenario.hpp"
#include "cycles/report/publish.hpp"
#include "paper.hpp"

namespace dyntrade::cli {
namespace {

const Paper bodenstein2011_paper("bodenstein2011", "Bodenstein (2011), Closing Large Open Economy Models",
                                 [](const PaperRequest& request, const Communicator& ranks) {
                                   cycles::publish_report(ranks, "bodenstein2011", request.out(),
                                                          cycles::reproduce_bodenstein2011);
                                 });

}  // namespace
}  // namespace dyntrade::cli
