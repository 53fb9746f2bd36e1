package io.evenkeel.controller.internal.cluster;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks once a second whether this node could write to the journal. Coordinators cannot say: a calm
 * one never writes, and one whose write fails stops.
 */
public final class JournalProbe {
  private static final Logger LOG = LoggerFactory.getLogger(JournalProbe.class);

  /**
   * It adds no row, but fails as a write would on a read-only server, or without the table or the
   * right to it.
   */
  private static final String EMPTY_WRITE =
      "INSERT INTO evenkeel_journal (persistence_id) SELECT 'probe' WHERE 1 = 0";

  /**
   * Counted in turns and not by the clock, so that a pause of this JVM is not blamed on the
   * database.
   */
  private static final int SILENT_TURNS = 4;

  private static final Duration TURN = Duration.ofSeconds(1);

  private final JournalDatabase database;

  private final PeriodicTask asking = new PeriodicTask("evenkeel-journal-probe");

  /** Notices when the asking hangs. */
  private final PeriodicTask watching = new PeriodicTask("evenkeel-journal-watch");

  private final AtomicInteger turnsWithoutOutcome = new AtomicInteger();
  private @Nullable Connection connection;
  private volatile boolean stopped;
  private volatile double answerSeconds;
  private volatile @Nullable String cause;
  private long outages;
  private volatile Consumer<String> notices = notice -> {};

  private JournalProbe(JournalDatabase database) {
    this.database = database;
  }

  /** It runs for as long as the actor system. */
  public static JournalProbe start(ActorSystem<?> system, JournalDatabase database) {
    JournalProbe probe = new JournalProbe(database);
    CoordinatedShutdown.get(system)
        .addTask(
            CoordinatedShutdown.PhaseBeforeActorSystemTerminate(), "journal-probe", probe::stop);
    probe.asking.start(Duration.ZERO, TURN, probe::ask);
    probe.watching.start(TURN, TURN, probe::watch);
    return probe;
  }

  /** Why the journal cannot be used, as a clause; empty while it can. */
  public Optional<String> problem() {
    return Optional.ofNullable(cause)
        .map(why -> "the journal's database at " + database + " is unavailable: " + why);
  }

  /** How long the last answer took. */
  public double answerSeconds() {
    return answerSeconds;
  }

  public synchronized long outages() {
    return outages;
  }

  /** Tells of the start and the end of each outage from now on. */
  public void reportTo(Consumer<String> listener) {
    notices = listener;
  }

  private void ask() {
    boolean reused = connection != null;
    String failure = write();
    // A connection that the server has dropped says nothing about the server now.
    String outcome = failure != null && reused ? write() : failure;
    turnsWithoutOutcome.set(0);
    onOutcome(outcome);
  }

  private synchronized void watch() {
    if (turnsWithoutOutcome.incrementAndGet() > SILENT_TURNS && cause == null) {
      onOutcome("it does not answer");
    }
  }

  /** Gives the cause if it fails. */
  private @Nullable String write() {
    try {
      if (connection == null) {
        connection = database.connect();
      }
      long began = System.nanoTime();
      try (Statement statement = connection.createStatement()) {
        statement.executeUpdate(EMPTY_WRITE);
      }
      answerSeconds = (double) (System.nanoTime() - began) / 1e9;
      return null;
    } catch (SQLException | RuntimeException e) {
      disconnect();
      // The first sentence. Drivers go on with advice, or with the statement.
      return String.valueOf(e.getMessage()).split("\\.( |$)|; SQL|\\R", 2)[0];
    }
  }

  private synchronized void onOutcome(@Nullable String failure) {
    boolean changed = (failure == null) != (cause == null);
    cause = failure;
    if (changed && !stopped) {
      outages += failure == null ? 0 : 1;
      String notice =
          problem()
              .map(problem -> problem + "; no key moves until it is back")
              .orElse("the journal's database is back");
      LOG.warn(notice);
      notices.accept(notice);
    }
  }

  /** H2 keeps its file until its last connection closes, so a restart must wait for this one. */
  private CompletionStage<Done> stop() {
    stopped = true;
    return CompletableFuture.supplyAsync(
        () -> {
          watching.finishWith(() -> {});
          asking.finishWith(this::disconnect);
          return Done.done();
        });
  }

  private void disconnect() {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      LOG.debug("Closing the probe's connection failed", e);
    }
    connection = null;
  }
}
