package io.evenkeel.integration.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.controller.internal.http.NodeHealth;
import io.evenkeel.controller.internal.node.NodeAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Three controller nodes, numbered as seeds from 0, each a process of its own, and their
 * PostgreSQL.
 */
public final class ControllerCluster implements AutoCloseable {
  /** The tag of the tests that start such nodes. The build runs them apart from the others. */
  public static final String TAG = "cluster";

  private final Path folder;
  private final LocalPostgres postgres = new LocalPostgres();
  private final List<NodeAddress> addresses = FreePorts.free(3);
  private final List<ControllerClient> clients =
      addresses.stream().map(at -> new ControllerClient(at.toString())).toList();
  private final Map<Integer, ChildJvm> nodes = new HashMap<>();

  /** No node runs yet. */
  public ControllerCluster(Path folder) throws IOException {
    this.folder = folder;
  }

  /**
   * Calls until a node serves the call. One that has just joined may not have heard of an operator
   * yet, or its coordinator may be changing nodes.
   */
  public static <T> T retried(Callable<T> call) {
    return await()
        .atMost(Duration.ofSeconds(90))
        .pollDelay(Duration.ofMillis(20))
        .ignoreExceptionsMatching(e -> e instanceof FailureException || e instanceof UsageException)
        .until(call, Objects::nonNull);
  }

  public String database() {
    return postgres.url();
  }

  public String seeds() {
    return addresses.stream().map(Object::toString).collect(Collectors.joining(","));
  }

  public ChildJvm node(int number) {
    return nodes.get(number);
  }

  /** A client that asks only this node. */
  public ControllerClient client(int number) {
    return clients.get(number);
  }

  public void start(int... numbers) throws IOException {
    for (int number : numbers) {
      replace(
          number,
          new ChildJvm(
              folder,
              Main.class,
              "controller",
              "--port",
              addresses.get(number).port(),
              "--database",
              database(),
              "--seed-nodes",
              seeds()));
    }
  }

  /** The class path is that of {@link ReleasedController}. */
  public void startReleased(String classPath, int... numbers) throws IOException {
    for (int number : numbers) {
      replace(
          number,
          new ChildJvm(
              folder,
              List.of("-cp", classPath),
              ReleasedController.MAIN,
              addresses.get(number),
              seeds(),
              database()));
    }
  }

  /** Waits until each of these nodes says that just they are the cluster's members, and up. */
  public void awaitMembers(int... numbers) {
    Set<String> wanted =
        IntStream.of(numbers)
            .mapToObj(number -> addresses.get(number) + " up")
            .collect(Collectors.toSet());
    await()
        .atMost(Duration.ofMinutes(2))
        .ignoreException(FailureException.class)
        .untilAsserted(
            () -> {
              for (int number : numbers) {
                assertThat(
                        seenBy(number)
                            .filter(node -> !node.status().equals(ClusterMembership.MISSING))
                            .map(node -> node.address() + " " + node.status()))
                    .as(() -> "the members that node " + number + " sees, after " + outputs())
                    .containsExactlyInAnyOrderElementsOf(wanted);
              }
            });
  }

  /** What one node says of another. */
  public String status(int number, int asked) {
    return seenBy(asked)
        .filter(node -> node.address().equals(addresses.get(number).toString()))
        .findAny()
        .orElseThrow()
        .status();
  }

  /** Which of these nodes runs a coordinator. */
  public int coordinating(int... numbers) {
    return await()
        .atMost(Duration.ofMinutes(1))
        .ignoreException(FailureException.class)
        .until(
            () ->
                IntStream.of(numbers)
                    .filter(
                        number ->
                            client(number).get("/health", NodeHealth.class).coordinators() > 0)
                    .findAny(),
            OptionalInt::isPresent)
        .orElseThrow();
  }

  /** Of two nodes, the one that Akka alone would keep if they lost each other. */
  public int tieWinner(int one, int other) {
    return addresses.get(one).clusterPort() < addresses.get(other).clusterPort() ? one : other;
  }

  public void killAll() {
    nodes.values().forEach(ChildJvm::close);
  }

  @Override
  public void close() throws IOException {
    killAll();
    postgres.close();
  }

  private String outputs() {
    StringBuilder said = new StringBuilder();
    for (Map.Entry<Integer, ChildJvm> node : nodes.entrySet()) {
      said.append("\nnode %d at %s said:\n".formatted(node.getKey(), addresses.get(node.getKey())));
      try {
        said.append(node.getValue().output());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return said.toString();
  }

  private Stream<ClusterMembership.Node> seenBy(int number) {
    return client(number).get("/api/v1/cluster", ApiViews.Cluster.class).nodes().stream();
  }

  private void replace(int number, ChildJvm started) {
    Optional.ofNullable(nodes.put(number, started)).ifPresent(ChildJvm::close);
  }
}
