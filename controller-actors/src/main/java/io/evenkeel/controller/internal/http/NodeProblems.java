package io.evenkeel.controller.internal.http;

import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.JournalProbe;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** What is wrong with the controller itself, as this node sees it, in words for someone on call. */
final class NodeProblems {
  /** Not the steps of joining or leaving, which pass by themselves. */
  private static final Set<String> FAILED =
      Set.of("unreachable", "down", ClusterMembership.MISSING);

  private final ClusterMembership membership;
  private final JournalProbe journal;

  NodeProblems(ClusterMembership membership, JournalProbe journal) {
    this.membership = membership;
    this.journal = journal;
  }

  JournalProbe journal() {
    return journal;
  }

  /** Sentences, the worst first. */
  List<String> all(int unlisted) {
    List<String> all = new ArrayList<>();
    journal
        .problem()
        .ifPresent(
            problem ->
                all.add(BalanceAssessment.sentence(problem) + " No key moves until it is back."));
    List<ClusterMembership.Node> nodes = membership.nodes("");
    List<String> failed =
        nodes.stream()
            .filter(node -> FAILED.contains(node.status()))
            .map(node -> node.address() + " is " + node.status())
            .toList();
    if (!failed.isEmpty()) {
      all.add(
          "The cluster has only %d of %d nodes: %s."
              .formatted(membership.size(), nodes.size(), String.join(", ", failed)));
    }
    if (unlisted == 1) {
      all.add(
          "An operator's workers are connected, but it is not listed, since its coordinator has not started.");
    } else if (unlisted > 1) {
      all.add(
          "The workers of "
              + unlisted
              + " operators are connected, but these are not listed, since their coordinators have not started.");
    }
    return all;
  }

  /** Why a coordinator is silent though its workers are heard, as a clause. */
  String whyStalled() {
    return journal
        .problem()
        .or(
            () ->
                membership.nodes("").stream()
                    .filter(node -> node.status().equals("unreachable"))
                    .findFirst()
                    .map(node -> "the node " + node.address() + " is unreachable"))
        .orElse(
            "its coordinator does not answer; if that lasts, the controller's log has the cause");
  }

  /** Refuses what would have to be journalled, and so would only stop the coordinator. */
  void requireJournal() {
    journal
        .problem()
        .ifPresent(
            problem -> {
              throw new ApiException(503, problem);
            });
  }
}
