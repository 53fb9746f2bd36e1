package io.evenkeel.bench.internal.storm;

import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.harness.internal.run.MeasuredRun;
import io.evenkeel.harness.internal.run.RunResult;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A run under way, and the controller that balances it. */
record LiveRun(
    String name, MeasuredRun run, CompletableFuture<RunResult> result, ClusterActors actors) {
  private static final Duration POLL = Duration.ofMillis(20);

  /** Waits for the run to be this old, and answers false if it ended first. */
  boolean reach(Duration elapsed) {
    return await(() -> run.elapsed().compareTo(elapsed) >= 0);
  }

  /** Answers false if the run ended first. */
  boolean await(BooleanSupplier condition) {
    while (!result.isDone() && !condition.getAsBoolean()) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    return !result.isDone();
  }

  /** The first operator, once the controller lists it. */
  OperatorId operator() {
    if (!await(() -> !operators().isEmpty())) {
      outcome();
      throw new FailureException(name + " ended before the controller listed it");
    }
    return operators().get(0);
  }

  OperatorStatus status(OperatorId id) {
    return answer(actors.status(id));
  }

  /** Waits for the end. A wrong result is worth no figure, so it ends the benchmark. */
  BenchRunner.Outcome outcome() {
    RunResult ended = answer(result);
    if (ended.wrongKeys() > 0) {
      throw new FailureException(
          "%s: %d keys differ from the sequential result, and %d tuples failed"
              .formatted(name, ended.wrongKeys(), ended.failed()));
    } else if (ended.failed() > 0 || ended.lostWorker()) {
      throw new FailureException(name + ": a tuple failed or a worker restarted");
    }
    return new BenchRunner.Outcome(
        ended,
        operators().stream().mapToLong(id -> status(id).movedBytes()).sum(),
        run.seconds(),
        PauseReporter.take(name));
  }

  <T> T answer(CompletionStage<T> asked) {
    try {
      return asked.toCompletableFuture().join();
    } catch (CompletionException e) {
      throw new FailureException(name + ": " + requireNonNull(e.getCause()).getMessage(), e);
    }
  }

  private List<OperatorId> operators() {
    return answer(actors.operators()).stream()
        .map(OperatorStatus::id)
        .filter(id -> id.topology().equals(name))
        .toList();
  }
}
