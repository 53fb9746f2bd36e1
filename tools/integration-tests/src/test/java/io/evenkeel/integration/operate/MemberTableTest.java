package io.evenkeel.integration.operate;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.postgres.LocalPostgres;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.journal.MemberTable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The races that processes are too slow to run. */
class MemberTableTest {
  private static final long[] NOBODY = {};

  private static LocalPostgres postgres;
  private static JournalDatabase database;
  private static Connection admin;

  private final List<MemberTable> nodes =
      LongStream.range(0, 8).mapToObj(uid -> new MemberTable(database, uid)).toList();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @BeforeAll
  static void start() throws IOException {
    postgres = new LocalPostgres();
    database = JournalDatabase.at(postgres.url());
    admin = database.open();
  }

  @AfterEach
  void clear() throws SQLException {
    threads.shutdown();
    for (MemberTable node : nodes) {
      node.leave();
      node.close();
    }
  }

  @AfterAll
  static void stop() throws Exception {
    admin.close();
    postgres.close();
  }

  @Test
  void ofManyThatFoundAtOnceOneDoesAndTheSilentAreStruckOff() throws Exception {
    for (int round = 0; round < 20; round++) {
      atOnce(nodes.stream().<Callable<?>>map(node -> () -> node.enter("node:1", true, NOBODY)));

      assertThat(members()).hasSize(1);
      execute(
          "UPDATE evenkeel_member SET uid = %d, renewed = renewed - INTERVAL '1 hour' WHERE NOT struck"
              .formatted(-1 - round));
    }
    execute("DELETE FROM evenkeel_member");
  }

  @Test
  void onlyAMembersPeerGetsInAndOneLiveMemberKeepsTheSilentOnesIn() throws Exception {
    assertThat(nodes.get(0).enter("node:0", true, NOBODY)).isTrue();
    assertThat(nodes.get(1).enter("node:1", true, new long[] {0, 1})).isTrue();
    execute("UPDATE evenkeel_member SET renewed = renewed - INTERVAL '1 hour' WHERE uid = 0");
    execute("UPDATE evenkeel_member SET renewed = renewed + INTERVAL '1 hour' WHERE uid = 1");

    assertThat(nodes.get(2).enter("node:2", true, new long[] {2, 3})).isFalse();
    assertThat(nodes.get(2).renew())
        .extracting(MemberTable.Row::silent)
        .containsExactly(true, false);
  }

  @Test
  void ofTwoSidesThatStrikeEachOtherOneStays() throws Exception {
    for (int round = 0; round < 20; round++) {
      nodes.get(0).enter("node:0", true, new long[] {1});
      nodes.get(1).enter("node:1", true, new long[] {0});
      assertThat(members()).hasSize(2);

      atOnce(
          Stream.of(0, 1)
              .map(
                  own ->
                      () -> {
                        nodes.get(own).strike(new long[] {1 - own});
                        return own;
                      }));

      assertThat(members()).hasSize(1);
      execute("DELETE FROM evenkeel_member");
    }
  }

  /** A node that was frozen still takes those who put it out for its peers. */
  @Test
  void whoWasStruckOffStaysOutThoughItsPeersAreMembers() throws Exception {
    long[] all = {0, 1, 2};
    for (int node = 0; node < 3; node++) {
      assertThat(nodes.get(node).enter("node:" + node, true, all)).isTrue();
    }
    nodes.get(0).strike(new long[] {1});
    assertThat(nodes.get(1).enter("node:1", true, all)).isFalse();
    assertThat(nodes.get(3).enter("node:3", true, new long[] {1, 3})).isFalse();
    nodes.get(1).strike(new long[] {0, 2});
    execute("UPDATE evenkeel_member SET renewed = renewed - INTERVAL '1 hour'");
    assertThat(nodes.get(1).enter("node:1", true, new long[] {1})).isFalse();
    assertThat(members()).extracting(MemberTable.Row::uid).containsExactly(0L, 2L);

    execute("UPDATE evenkeel_member SET renewed = renewed - INTERVAL '1 hour'");
    assertThat(nodes.get(4).enter("node:4", true, NOBODY)).isTrue();
    assertThat(nodes.get(0).enter("node:0", true, new long[] {0, 4})).isFalse();
  }

  private void atOnce(Stream<Callable<?>> calls) throws Exception {
    for (Future<Object> done :
        threads.invokeAll(calls.<Callable<Object>>map(call -> call::call).toList())) {
      done.get();
    }
  }

  private List<MemberTable.Row> members() throws SQLException {
    return nodes.get(0).renew();
  }

  private static void execute(String sql) throws SQLException {
    try (Statement statement = admin.createStatement()) {
      statement.execute(sql);
    }
  }
}
