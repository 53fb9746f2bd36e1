package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.asm.ClassWriter;
import com.esotericsoftware.asm.Opcodes;

/**
 * Gives Kryo an empty class in place of one that is gone. A removed field must be read through, not
 * jumped over, since later parts of the value may refer to objects and names in it.
 */
final class MissingClasses extends ClassLoader {
  MissingClasses(ClassLoader parent) {
    super(parent);
  }

  /** Also for an array of one. */
  static boolean isStandIn(Class<?> type) {
    return type.getClassLoader() instanceof MissingClasses;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (name.startsWith("java.")) {
      throw new ClassNotFoundException(name);
    }
    ClassWriter writer = new ClassWriter(0);
    writer.visit(
        Opcodes.V1_8, Opcodes.ACC_PUBLIC, name.replace('.', '/'), null, "java/lang/Object", null);
    byte[] code = writer.toByteArray();
    return defineClass(name, code, 0, code.length);
  }
}
