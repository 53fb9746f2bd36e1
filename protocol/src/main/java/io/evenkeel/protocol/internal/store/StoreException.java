package io.evenkeel.protocol.internal.store;

/** The store did not answer, or not with success. A write may have happened all the same. */
public class StoreException extends Exception {
  private static final long serialVersionUID = 1;

  public StoreException(String message) {
    super(message);
  }

  /** The store answered no, and would again. */
  public static final class Refused extends StoreException {
    private static final long serialVersionUID = 1;

    public Refused(String message) {
      super(message);
    }

    public static Refused superseded() {
      return new Refused("a later submission of a topology with this name has its state");
    }

    public static Refused deleted() {
      return new Refused("the operator's state was deleted");
    }

    public static Refused stale() {
      return new Refused("another worker has run this task, and moved keys since");
    }

    public static Refused contradicted() {
      return new Refused(
          "the controller has lost a commit, by which another task may have stored its keys");
    }

    public static Refused leaseTaken() {
      return new Refused("another worker, or a later submission, has taken this task's lease");
    }
  }
}
