package io.evenkeel.integration.run;

import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.session.MigrationSession;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Once it is set, the next task to receive state in a migration adds its process id to the name of
 * the trap's file and stops, so that a test can kill it at that very point. It goes on if the test
 * takes the id away.
 */
record MigrationTrap(String file) implements Serializable {
  MigrationTrap(Path folder) {
    this(folder.resolve("trap").toString());
  }

  void set() throws IOException {
    Optional<Long> earlier = caught();
    if (earlier.isPresent()) {
      Files.delete(Path.of(file + "-" + earlier.get()));
    }
    Files.createFile(Path.of(file));
  }

  /** For a worker to call as it reads a key's state. */
  void pass() {
    File sprung = new File(file + "-" + ProcessHandle.current().pid());
    if (new File(file).renameTo(sprung)) {
      while (sprung.exists()) {
        LockSupport.parkNanos(1_000_000);
      }
    }
  }

  /**
   * The worker that it has stopped. One that is only reading a copy goes on, and the trap is set
   * again.
   */
  Optional<ProcessHandle> caughtInPause(Supplier<OperatorStatus> status) throws IOException {
    Optional<Long> caught = caught();
    if (caught.isPresent() && status.get().work().session() == MigrationSession.Phase.COPYING) {
      Files.move(Path.of(file + "-" + caught.get()), Path.of(file));
      return Optional.empty();
    }
    return caught.flatMap(ProcessHandle::of);
  }

  private Optional<Long> caught() {
    return Arrays.stream(new File(file).getParentFile().list())
        .filter(name -> name.startsWith("trap-"))
        .findFirst()
        .map(name -> Long.valueOf(name.substring("trap-".length())));
  }
}
