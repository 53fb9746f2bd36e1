package io.evenkeel.controller.internal.cluster;

import io.evenkeel.controller.internal.journal.JournalCatalog;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the journals of ended submissions. Nobody tells a controller that a topology was killed,
 * so a submission has ended when none of its workers has been heard for long enough.
 */
public final class JournalRetention implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(JournalRetention.class);
  private static final long LONGEST_PERIOD_MILLIS = Duration.ofMinutes(1).toMillis();

  /** After an outage of the controller or its database, the workers have this long to come back. */
  private static final long LONGEST_GRACE_MILLIS = Duration.ofMinutes(10).toMillis();

  /** Coordinators speak every second for as long as they hear from a worker. */
  private static final long SILENT_MILLIS = 5_000;

  private final JournalCatalog catalog;
  private final long keepMillis;
  private final long periodMillis;
  private final LongSupplier clock;
  private final Map<String, Long> heardMillis = new ConcurrentHashMap<>();
  private final PeriodicTask sweeps = new PeriodicTask("evenkeel-retention");

  /** How many sweeps in a row have worked. Unlike a time, a count cannot jump. */
  private long steadySweeps;

  /**
   * One operator's journal.
   *
   * @param id null if the journal no longer says whose it is
   * @param leavesMillis when it may be deleted; null while a worker is connected
   */
  public record Kept(
      String address,
      @Nullable OperatorId id,
      long events,
      long snapshots,
      long bytes,
      long writtenMillis,
      @Nullable Long leavesMillis) {}

  public JournalRetention(JournalCatalog catalog, Duration keep, LongSupplier clock) {
    this.catalog = catalog;
    this.keepMillis = keep.toMillis();
    this.periodMillis = Math.min(LONGEST_PERIOD_MILLIS, keepMillis / 4);
    this.clock = clock;
  }

  /** Every node listens, but only the one that leads writes and deletes. */
  public void start(BooleanSupplier leads) {
    Duration period = Duration.ofMillis(periodMillis);
    sweeps.start(period, period, () -> sweep(leads.getAsBoolean()));
  }

  public void onHeard(OperatorId id) {
    heardMillis.put(id.address(), clock.getAsLong());
  }

  public long keepMillis() {
    return keepMillis;
  }

  /** What the journal holds. It waits for the database. */
  public List<Kept> contents() throws SQLException {
    return catalog.entries().stream()
        .map(
            entry ->
                new Kept(
                    entry.address(),
                    entry.id(),
                    entry.events(),
                    entry.snapshots(),
                    entry.bytes(),
                    entry.writtenMillis(),
                    leavesMillis(entry)))
        .toList();
  }

  @Override
  public void close() {
    sweeps.finishWith(() -> {});
  }

  void sweep(boolean leads) {
    long now = clock.getAsLong();
    long steady = steadySweeps;
    steadySweeps = 0;
    try {
      if (leads) {
        catalog.noteHeard(Map.copyOf(heardMillis), now);
        if (steady * periodMillis >= Math.min(LONGEST_GRACE_MILLIS, keepMillis)) {
          catalog
              .deleteUnheardSince(now - keepMillis)
              .forEach(
                  address -> LOG.info("Deleted the journal {} of an ended submission", address));
        }
        steadySweeps = steady + 1;
      }
      // By then the leader has stored them.
      heardMillis.values().removeIf(heard -> now - heard > periodMillis + SILENT_MILLIS);
    } catch (SQLException e) {
      LOG.warn("Cannot sweep the journal: {}", e.toString());
    }
  }

  private @Nullable Long leavesMillis(JournalCatalog.Entry entry) {
    long now = clock.getAsLong();
    long here = heardMillis.getOrDefault(entry.address(), 0L);
    if (now - here <= SILENT_MILLIS) {
      return null;
    }
    return Math.max(here, Objects.requireNonNullElse(entry.heardMillis(), now)) + keepMillis;
  }
}
