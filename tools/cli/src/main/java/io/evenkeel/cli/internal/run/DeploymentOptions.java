package io.evenkeel.cli.internal.run;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateStore;
import io.evenkeel.bridge.internal.keyed.StoredState;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.topology.BallastBolt;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a run's workers and its state are. */
final class DeploymentOptions {
  private static final int MAX_WORKERS = 64;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "Storm workers (default: 1, or 2 with --cluster).")
  private @Nullable Integer workers;

  @Option(
      names = "--cluster",
      description = "Start a real Storm cluster on loopback, with a JVM for each worker.")
  private boolean cluster;

  @Option(
      names = "--store",
      paramLabel = "JDBC_URL",
      description = "Keep the state in PostgreSQL or H2. Counts go on from those that it has.")
  private @Nullable String store;

  @Option(
      names = "--exactly-once",
      description = "With --store: give each row an id, so that no replay counts twice.")
  private boolean exactlyOnce;

  boolean exactlyOnce() {
    if (exactlyOnce && store == null) {
      throw new UsageException("--exactly-once needs --store, which keeps the ids with the state");
    }
    return exactlyOnce;
  }

  boolean cluster() {
    return cluster;
  }

  int workers() {
    int count = Objects.requireNonNullElse(workers, cluster ? 2 : 1);
    if (count < 1 || count > MAX_WORKERS) {
      throw new UsageException("--workers must be from 1 to " + MAX_WORKERS);
    }
    return count;
  }

  StateStore store(RunSetup.Grouping grouping) {
    if (store == null) {
      return StateStore.memory();
    } else if (grouping != RunSetup.Grouping.EVENKEEL) {
      throw new UsageException("--grouping " + grouping + " uses no store");
    }
    JdbcAddress address = address(store);
    if (cluster && !address.shared()) {
      throw new UsageException("--store: H2 serves one process; with --cluster use PostgreSQL");
    }
    return StateStore.jdbc(address.url());
  }

  /** What earlier runs of the job left in the store. Only a count can go on from that. */
  Map<Object, Long> storedCounts(Job job, boolean ballast) {
    Map<Object, Long> counts = new HashMap<>();
    if (store == null) {
      return counts;
    }
    JdbcAddress address = address(store);
    try {
      for (String operator : job.operators()) {
        if (job instanceof CountingJob) {
          StoredState.byKeyValue(address, job.label(), operator)
              .forEach(
                  (key, values) ->
                      counts.put(requireNonNull(key), countIn(values.get(0), ballast)));
        } else if (StoredState.exists(address, job.label(), operator)) {
          throw new UsageException(
              "--store: %s has the state of an earlier %s; use an empty database, or 'evenkeel store delete'"
                  .formatted(address, job.label()));
        }
      }
    } catch (IOException e) {
      throw new FailureException("cannot use the store at " + address + ": " + e.getMessage());
    }
    return counts;
  }

  private static long countIn(Object state, boolean ballast) {
    if (ballast != (state instanceof BallastBolt.Weighted)) {
      throw new UsageException(
          "--store has counts from a run %s --state-bytes; use an empty database"
              .formatted(ballast ? "without" : "with"));
    }
    return (Long) (state instanceof BallastBolt.Weighted<?> weighted ? weighted.value() : state);
  }

  private static JdbcAddress address(String url) {
    try {
      return new JdbcAddress(url, null);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--store: " + e.getMessage(), e);
    }
  }
}
