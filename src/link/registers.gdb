# Gives the Alpha's integer registers their VMS names in gdb, $r0 to $r31.
#
# gdb cannot rename a register, so these are copies, taken whenever the program stops or another
# frame is chosen. To change a register, or to test it in a breakpoint's condition, use gdb's name.

define copy-registers
  set $r0 = $v0
  set $r1 = $t0
  set $r2 = $t1
  set $r3 = $t2
  set $r4 = $t3
  set $r5 = $t4
  set $r6 = $t5
  set $r7 = $t6
  set $r8 = $t7
  set $r9 = $s0
  set $r10 = $s1
  set $r11 = $s2
  set $r12 = $s3
  set $r13 = $s4
  set $r14 = $s5
  set $r15 = $fp
  set $r16 = $a0
  set $r17 = $a1
  set $r18 = $a2
  set $r19 = $a3
  set $r20 = $a4
  set $r21 = $a5
  set $r22 = $t8
  set $r23 = $t9
  set $r24 = $t10
  set $r25 = $t11
  set $r26 = $ra
  set $r27 = $t12
  set $r28 = $at
  set $r29 = $gp
  set $r30 = $sp
  set $r31 = 0
end
document copy-registers
Bring $r0 to $r31 up to date.
end

define registers
  copy-registers
  printf "R0  %016lx  R8  %016lx  R16 %016lx  R24 %016lx\n", $r0, $r8, $r16, $r24
  printf "R1  %016lx  R9  %016lx  R17 %016lx  R25 %016lx\n", $r1, $r9, $r17, $r25
  printf "R2  %016lx  R10 %016lx  R18 %016lx  R26 %016lx\n", $r2, $r10, $r18, $r26
  printf "R3  %016lx  R11 %016lx  R19 %016lx  R27 %016lx\n", $r3, $r11, $r19, $r27
  printf "R4  %016lx  R12 %016lx  R20 %016lx  R28 %016lx\n", $r4, $r12, $r20, $r28
  printf "R5  %016lx  R13 %016lx  R21 %016lx  R29 %016lx\n", $r5, $r13, $r21, $r29
  printf "R6  %016lx  R14 %016lx  R22 %016lx  R30 %016lx\n", $r6, $r14, $r22, $r30
  printf "R7  %016lx  R15 %016lx  R23 %016lx  R31 %016lx\n", $r7, $r15, $r23, $r31
end
document registers
Show the integer registers under their VMS names.
end

# A program that has ended has no thread, and no registers.
define hook-stop
  if $_thread != 0
    copy-registers
  end
end

define hookpost-up
  copy-registers
end

define hookpost-down
  copy-registers
end

define hookpost-frame
  copy-registers
end
