package io.evenkeel.integration.storm;

import static io.evenkeel.integration.support.ControllerCluster.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.ControllerCluster;
import io.evenkeel.integration.support.ReleasedBridge;
import io.evenkeel.integration.support.ReleasedController;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Controller nodes of this release and the first share a cluster, under a topology of the first.
 */
@Tag(ControllerCluster.TAG)
class RollingUpgradeTest {
  private static final String OPERATOR = ControllerClient.pathOf(ReleasedWorkersTest.NAME, "count");

  @TempDir Path folder;

  @Test
  void bothReleasesShareAClusterAndItsJournalAndCountsStayExact() throws Exception {
    String released = ReleasedController.build(folder.resolve("controller"));
    Path stop = folder.resolve("stop");
    try (ControllerCluster cluster = new ControllerCluster(folder)) {
      // Only the first seed is replaced, since each replacement takes a quarter of a minute.
      cluster.startReleased(released, 0, 1);
      String bridge =
          ReleasedBridge.build(folder) + File.pathSeparator + System.getProperty("java.class.path");
      cluster.awaitMembers(0, 1);
      try (ChildJvm workers =
          new ChildJvm(
              folder,
              List.of("-cp", bridge),
              ReleasedWorkersTest.Workers.class,
              cluster.seeds(),
              stop)) {
        workers.awaitOutput("Tuples flow");
        cluster.start(2);
        cluster.awaitMembers(0, 1, 2);
        scale(cluster.client(2), 1);
        workers.awaitOutput("All keys are on task 0");
        long commits = commitsOnEachNode(cluster);

        cluster.node(0).interrupt();
        cluster.node(0).awaitExit();
        cluster.start(0);
        cluster.awaitMembers(0, 1, 2);
        scale(cluster.client(1), 3);
        workers.awaitOutput("Keys are on all tasks");
        assertThat(commitsOnEachNode(cluster)).isGreaterThan(commits);

        Files.createFile(stop);
        int status = workers.awaitExit();
        assertThat(status).as(workers.output()).isZero();
      }
    }
  }

  private static void scale(ControllerClient node, int tasks) {
    retried(() -> node.send("POST", OPERATOR + "/scale", Map.of("tasks", tasks), JsonNode.class));
    TopologyFixture.until(
        "it has " + tasks + " tasks",
        () -> {
          JsonNode now = retried(() -> node.get(OPERATOR, JsonNode.class));
          return now.get("tasks").asInt() == tasks && now.at("/work/scalingTo").isNull();
        });
  }

  /** Each release must understand what the other's coordinator answers, and what it publishes. */
  private static long commitsOnEachNode(ControllerCluster cluster) {
    for (int number = 0; number < 3; number++) {
      ControllerClient node = cluster.client(number);
      TopologyFixture.until(
          "node " + number + " lists it",
          () ->
              retried(() -> node.get("/api/v1/topologies", JsonNode.class))
                  .at("/topologies/0/operators/0/connected")
                  .asBoolean());
    }
    // A node that has not heard the coordinator lately answers with its last word.
    return await()
        .atMost(Duration.ofSeconds(90))
        .until(
            () ->
                IntStream.range(0, 3)
                    .mapToObj(cluster::client)
                    .map(
                        node ->
                            retried(() -> node.get(OPERATOR, JsonNode.class))
                                .get("commits")
                                .asLong())
                    .collect(Collectors.toSet()),
            commits -> commits.size() == 1)
        .iterator()
        .next();
  }
}
