package io.evenkeel.bridge.internal.store;

import static io.evenkeel.bridge.internal.store.StoreChecks.contents;
import static io.evenkeel.bridge.internal.store.StoreChecks.rows;
import static io.evenkeel.bridge.internal.store.StoreChecks.scan;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import java.io.BufferedReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A process that writes to an H2 file is ended outright, while it moves format 1 and while it
 * folds.
 */
class KilledStoreTest {
  private static final int OLD_KEYS = 2000;
  private static final int OLD_BYTES = 5000;
  private static final int WRITTEN_KEYS = 2000;

  private static volatile boolean written;

  @TempDir Path folder;

  @Test
  void noCommitIsLostAndNoneIsHalfThere() throws Exception {
    JdbcAddress address = new JdbcAddress("jdbc:h2:" + folder.resolve("state"), null);
    List<StoredKey> old = rows(OLD_KEYS, OLD_BYTES);
    try (ConnectionPool connections = new ConnectionPool(address)) {
      connections.transact(
          connection -> {
            StoreSchema.prepare(connection, address.dialect());
            return connection;
          });
      FirstRelease release = new FirstRelease(connections, "t", "old", 1);
      assertThat(release.claim() && release.write(old)).isTrue();
    }
    for (String moment : List.of("moving", "folding")) {
      long acked = killWhile(moment, address);

      Map<Key, List<Object>> found = scan(address, "t");
      assertThat(found.entrySet().containsAll(contents(old).entrySet()))
          .as("the old rows")
          .isTrue();
      old.forEach(row -> found.remove(row.key()));
      Set<Long> rounds =
          found.values().stream()
              .map(parts -> ((ByteBuffer) parts.get(0)).getLong(0))
              .collect(Collectors.toSet());
      if (acked > 0) {
        assertThat(found).hasSize(WRITTEN_KEYS);
        assertThat(rounds).singleElement().matches(round -> round >= acked, "at least " + acked);
      }
    }
  }

  /** Answers the last round that it knew to be stored. */
  private static long killWhile(String moment, JdbcAddress address) throws Exception {
    String java = ProcessHandle.current().info().command().orElseThrow();
    Process writer =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                KilledStoreTest.class.getName(),
                address.url())
            .redirectErrorStream(true)
            .start();
    try (BufferedReader said = writer.inputReader()) {
      List<String> lines = new ArrayList<>();
      for (String line = said.readLine(); line != null; line = said.readLine()) {
        lines.add(line);
        if (line.equals(moment)) {
          writer.toHandle().destroyForcibly();
        }
      }
      assertThat(lines).contains(moment);
      return lines.stream()
          .filter(line -> line.matches("\\d+"))
          .mapToLong(Long::parseLong)
          .max()
          .orElse(0);
    } finally {
      writer.destroyForcibly().waitFor();
    }
  }

  /** The process. It says each round that is stored, and when it is amid a move or a fold. */
  public static void main(String[] args) throws StoreException {
    JdbcAddress address = new JdbcAddress(args[0], null);
    CompletableFuture.runAsync(() -> watch(address));
    TaskLease lease = new TaskLease("new", 2, 0, 1);
    JdbcStoreBackend store = new JdbcStoreBackend(address, "t", "count");
    store.claim(lease, 0);
    for (long round = System.currentTimeMillis(), end = round + 1000; round < end; round++) {
      byte[] value = ByteBuffer.allocate(500).putLong(round).array();
      store.write(
          lease,
          0,
          IntStream.range(0, WRITTEN_KEYS)
              .mapToObj(key -> new StoredKey(Key.of("k" + key), value))
              .toList());
      System.out.println(round);
      written = true;
    }
  }

  private static void watch(JdbcAddress address) {
    try (ConnectionPool connections = new ConnectionPool(address)) {
      while (true) {
        String sql =
            written
                ? "SELECT 1 FROM evenkeel_fold WHERE next_bucket BETWEEN 1 AND 4095"
                : "SELECT 1 FROM evenkeel_fold WHERE step > 0";
        String moment = sql.contains("next_bucket") ? "folding" : "moving";
        if (connections
            .snapshot(connection -> ConnectionPool.number(connection, sql))
            .isPresent()) {
          System.out.println(moment);
        }
        LockSupport.parkNanos(2_000_000);
      }
    } catch (StoreException e) {
      throw new IllegalStateException(e);
    }
  }
}
