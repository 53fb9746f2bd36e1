package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.ConnectionPool.number;
import static io.evenkeel.bridge.internal.store.ConnectionPool.prepare;
import static io.evenkeel.bridge.internal.store.ConnectionPool.update;

import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An operator's current submission, and its tasks' leases. A write first locks its lease's row, and
 * holds that lock to the end: a claim comes wholly before it or wholly after.
 */
record TaskLeases(Connection connection, long operator) {
  static final Duration HEARTBEAT = Duration.ofSeconds(5);

  /** A task that has been silent for this long counts as ended. */
  static final Duration SILENCE = Duration.ofSeconds(30);

  private static final String OF_OPERATOR = " WHERE operator_id = ?";
  private static final String OF_TASK = OF_OPERATOR + " AND task = ?";
  private static final String OF_HOLDERS = OF_OPERATOR + " AND holder = ANY(?)";

  /** As {@link StoreBackend#claim}. */
  void claim(TaskLease lease, long settled) throws SQLException, StoreException {
    enter(lease);
    OptionalLong shipping =
        number(
            connection,
            "SELECT shipping FROM evenkeel_task" + OF_TASK + " FOR UPDATE",
            operator,
            lease.task());
    if (shipping.orElse(0) > settled) {
      throw StoreException.Refused.stale();
    }
    String sql =
        shipping.isPresent()
            ? "UPDATE evenkeel_task SET holder = ?, seen = CURRENT_TIMESTAMP" + OF_TASK
            : "INSERT INTO evenkeel_task (holder, operator_id, task, shipping, seen)"
                + " VALUES (?, ?, ?, 0, CURRENT_TIMESTAMP)";
    update(connection, sql, lease.holder(), operator, lease.task());
  }

  /**
   * As {@link StoreBackend#agree}. An ended lease keeps its row, for the attempt in which it
   * shipped.
   */
  void agree(TaskLease lease, RoutingMark mark, boolean starting)
      throws SQLException, StoreException {
    if (!lockOperator() || lock(List.of(lease)).isEmpty()) {
      throw StoreException.Refused.leaseTaken();
    }
    if (marks().stream().anyMatch(mark::contradicts)) {
      if (!starting) {
        throw StoreException.Refused.contradicted();
      }
      update(
          connection,
          "UPDATE evenkeel_task SET holder = 0, attempt = NULL, epoch = NULL"
              + OF_OPERATOR
              + " AND task <> ?",
          operator,
          lease.task());
    }
    update(
        connection,
        "UPDATE evenkeel_task SET attempt = ?, epoch = ?" + OF_TASK,
        mark.attempt(),
        mark.epoch(),
        operator,
        lease.task());
  }

  /** Locks those leases that are still held, and answers each one's last shipping attempt. */
  Map<TaskLease, Long> lock(List<TaskLease> leases) throws SQLException {
    Map<Integer, List<TaskLease>> byTask =
        leases.stream().collect(Collectors.groupingBy(TaskLease::task));
    Map<TaskLease, Long> held = new HashMap<>();
    try (PreparedStatement query =
            prepare(
                connection,
                "SELECT task, holder, shipping FROM evenkeel_task" + OF_HOLDERS + " FOR UPDATE",
                operator,
                connection.createArrayOf(
                    "bigint", leases.stream().map(TaskLease::holder).toArray()));
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        for (TaskLease lease : byTask.getOrDefault(rows.getInt(1), List.of())) {
          if (lease.holder() == rows.getLong(2)) {
            held.put(lease, rows.getLong(3));
          }
        }
      }
    }
    return held;
  }

  void noteShipping(TaskLease lease, long attempt) throws SQLException {
    update(
        connection,
        "UPDATE evenkeel_task SET shipping = ?" + OF_TASK,
        attempt,
        operator,
        lease.task());
  }

  int markRunning(Set<Long> holders, boolean running) throws SQLException {
    return update(
        connection,
        "UPDATE evenkeel_task SET seen = " + (running ? "CURRENT_TIMESTAMP" : "NULL") + OF_HOLDERS,
        operator,
        connection.createArrayOf("bigint", holders.toArray()));
  }

  /** By the database's clock, so that the workers' own do not matter. */
  boolean anyRunning() throws SQLException {
    String recently =
        " AND seen > CURRENT_TIMESTAMP - INTERVAL '%s' SECOND".formatted(SILENCE.toSeconds());
    return number(connection, "SELECT 1 FROM evenkeel_task" + OF_OPERATOR + recently, operator)
        .isPresent();
  }

  /** The operator's format: 1 until a submission of a later release has taken it over. */
  long format() throws SQLException {
    return number(connection, "SELECT format FROM evenkeel_submission" + OF_OPERATOR, operator)
        .orElse(1);
  }

  /** Locks out claims, of any release. Answers whether the operator is there. */
  boolean lockOperator() throws SQLException {
    // An update, since PostgreSQL's FOR UPDATE would also wait for each writer's foreign key.
    return update(connection, "UPDATE evenkeel_operator SET run = run WHERE id = ?", operator) > 0;
  }

  /** Waits for the writes under way, and refuses all later ones. */
  void voidAll() throws SQLException {
    update(connection, "DELETE FROM evenkeel_task" + OF_OPERATOR, operator);
  }

  private List<RoutingMark> marks() throws SQLException {
    List<RoutingMark> marks = new ArrayList<>();
    try (PreparedStatement query =
            prepare(
                connection,
                "SELECT attempt, epoch FROM evenkeel_task" + OF_OPERATOR + " AND epoch IS NOT NULL",
                operator);
        ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        marks.add(new RoutingMark(rows.getLong(1), rows.getLong(2)));
      }
    }
    return marks;
  }

  /** Makes the lease's submission the operator's current one. */
  private void enter(TaskLease lease) throws SQLException, StoreException {
    if (!lockOperator()) {
      throw StoreException.Refused.deleted();
    }
    long format = format();
    StoreSchema.check(format);
    String submission = " FROM evenkeel_submission" + OF_OPERATOR;
    if (format == 1) {
      new FirstFormatRows(connection, operator).fence(lease);
      FoldProgress.create(connection, operator);
      update(
          connection,
          "INSERT INTO evenkeel_submission (operator_id, format, run, submitted)"
              + " VALUES (?, ?, ?, ?)",
          operator,
          StoreSchema.FORMAT,
          lease.run(),
          lease.submitted());
    } else if (number(connection, "SELECT 1" + submission + " AND run = ?", operator, lease.run())
        .isEmpty()) {
      if (number(connection, "SELECT submitted" + submission, operator).orElseThrow()
          > lease.submitted()) {
        throw StoreException.Refused.superseded();
      }
      voidAll();
      update(
          connection,
          "UPDATE evenkeel_submission SET run = ?, submitted = ?" + OF_OPERATOR,
          lease.run(),
          lease.submitted(),
          operator);
    }
  }
}
