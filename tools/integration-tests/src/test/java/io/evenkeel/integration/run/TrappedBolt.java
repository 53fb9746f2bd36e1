package io.evenkeel.integration.run;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateCodec;
import java.io.File;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Tuple;

/**
 * Counts. Once a test has set the trap, the next task to receive state in a migration adds its
 * process id to the trap's name and stops, so that the test can kill it at that very point. It goes
 * on if the test takes the id away.
 */
final class TrappedBolt extends KeyedBolt<Long> implements StateCodec<Long> {
  private final String trap;

  TrappedBolt(Path trap) {
    this.trap = trap.toString();
  }

  @Override
  public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector collector) {
    count.set(count.getOrDefault(0L) + 1);
  }

  @Override
  public Optional<StateCodec<Long>> codec() {
    return Optional.of(this);
  }

  @Override
  public byte[] encode(Long count) {
    return ByteBuffer.allocate(Long.BYTES).putLong(count).array();
  }

  @Override
  public Long decode(byte[] bytes) {
    File sprung = new File(trap + "-" + ProcessHandle.current().pid());
    if (new File(trap).renameTo(sprung)) {
      while (sprung.exists()) {
        LockSupport.parkNanos(1_000_000);
      }
    }
    return ByteBuffer.wrap(bytes).getLong();
  }
}
