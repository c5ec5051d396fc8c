(* The load frame's side of Gauge Station's reference register map; see docs/frame.md.

   THIS IS NO SAFETY FUNCTION. Guard, emergency stop and overload protection must take the load
   off without it. The force loop is the machine's too.

   No vendor's compiler has seen this file, and it has run on no PLC.

   It uses no timer, CASE, shift or MAX, because vendors spell those differently. *)

FUNCTION_BLOCK GaugeFrame

VAR_INPUT
    FirstScan : BOOL;       (* the PLC has just gone to RUN; true for one scan *)
    ElapsedMs : UINT;       (* since the last call *)
    RatedLoad : DINT;       (* N; the highest load to accept *)
    MaxSpeed : UINT;        (* 0.01 mm/s; the highest speed to accept *)
    GuardClosed : BOOL;
    EmergencyStop : BOOL;   (* pressed *)
    Overload : BOOL;
    DriveFailed : BOOL;
    EndOfStroke : BOOL;     (* the ram can close no further *)
    RamBack : BOOL;         (* fully open, and unloaded *)
    InContact : BOOL;       (* the ram has met the part *)
    AtLoad : BOOL;          (* the force has reached TargetLoad and settled *)
    StartButton : BOOL;     (* debounced *)
    RamForce : DINT;        (* 0.1 N, positive in compression *)
    RamPosition : DINT;     (* 0.001 mm, rising as the frame closes *)
    RamSpeed : DINT;        (* 0.01 mm/s, measured, positive as the frame closes *)
END_VAR

VAR_OUTPUT
    Pressing : BOOL;        (* TRUE: close and hold TargetLoad. FALSE: unload and open *)
    TargetLoad : DINT;      (* N *)
    TargetSpeed : UINT;     (* 0.01 mm/s *)
    FrameState : UINT;      (* as register 102, for lamps *)
    FrameFault : UINT;      (* as register 104 *)
END_VAR

VAR_IN_OUT
    Registers : ARRAY[0..255] OF WORD;  (* as long as TwinCAT's own array *)
END_VAR

VAR
    Started : BOOL;
    LastSequence : UINT;
    Answer : UINT;
    LastHeartbeat : WORD;
    SilentMs : DINT;
    WatchdogMs : DINT;
    PeakForce : DINT;
    PeakSpeed : DINT;
    ClockMs : DINT;
    Presses : DINT;
    ButtonWasDown : BOOL;
END_VAR

VAR_TEMP
    Interlocked : BOOL;
    AskedSequence : UINT;
    AskedCommand : UINT;
    AskedLoad : DINT;
    AskedSpeed : UINT;
    Bits : UDINT;
END_VAR

VAR CONSTANT
    COMMAND_LOAD : UINT := 1;
    COMMAND_RELEASE : UINT := 2;
    COMMAND_RESET : UINT := 3;

    ANSWER_ACCEPTED : UINT := 0;
    ANSWER_BUSY : UINT := 1;
    ANSWER_INTERLOCK : UINT := 2;
    ANSWER_OUT_OF_RANGE : UINT := 3;

    STATE_OPEN : UINT := 0;
    STATE_APPROACHING : UINT := 1;
    STATE_BUILDING : UINT := 2;
    STATE_HOLDING : UINT := 3;
    STATE_RELEASING : UINT := 4;
    STATE_FAULT : UINT := 5;

    FAULT_NONE : UINT := 0;
    FAULT_WATCHDOG : UINT := 1;
    FAULT_GUARD : UINT := 2;
    FAULT_EMERGENCY_STOP : UINT := 3;
    FAULT_OVERLOAD : UINT := 4;
    FAULT_NO_CONTACT : UINT := 5;
    FAULT_DRIVE : UINT := 6;

    DEFAULT_WATCHDOG_MS : DINT := 1000;
END_VAR

(* Power-up. Memory may have been retained, and a command in it must not run. *)
IF FirstScan OR NOT Started THEN
    Started := TRUE;
    Registers[0] := WORD#16#0;
    Registers[1] := WORD#16#0;
    Registers[2] := WORD#16#0;
    Registers[3] := WORD#16#0;
    Registers[4] := WORD#16#0;
    Registers[5] := WORD#16#0;
    LastSequence := 0;
    Answer := ANSWER_ACCEPTED;
    Pressing := FALSE;
    FrameFault := FAULT_NONE;
    SilentMs := 0;
    WatchdogMs := DEFAULT_WATCHDOG_MS;
    ButtonWasDown := StartButton;
END_IF;

(* Time. The silence stops growing beyond the longest watchdog time, so it cannot overflow. *)
ClockMs := (ClockMs + UINT_TO_DINT(ElapsedMs)) MOD 65536;
IF Registers[10] <> LastHeartbeat THEN
    LastHeartbeat := Registers[10];
    SilentMs := 0;
ELSIF SilentMs < 65536 THEN
    SilentMs := SilentMs + UINT_TO_DINT(ElapsedMs);
END_IF;

(* A new command. *)
AskedSequence := WORD_TO_UINT(Registers[0]);
IF (AskedSequence <> 0) AND (AskedSequence <> LastSequence) THEN
    LastSequence := AskedSequence;
    AskedCommand := WORD_TO_UINT(Registers[1]);
    Interlocked := EmergencyStop OR NOT GuardClosed;

    IF AskedCommand = COMMAND_LOAD THEN
        Bits := UINT_TO_UDINT(WORD_TO_UINT(Registers[2])) * 65536
            + UINT_TO_UDINT(WORD_TO_UINT(Registers[3]));
        AskedLoad := DWORD_TO_DINT(UDINT_TO_DWORD(Bits));
        AskedSpeed := WORD_TO_UINT(Registers[4]);
        IF Interlocked THEN
            Answer := ANSWER_INTERLOCK;
        ELSIF (FrameState <> STATE_OPEN) OR NOT RamBack THEN
            Answer := ANSWER_BUSY;
        ELSIF (AskedLoad <= 0) OR (AskedLoad > RatedLoad)
            OR (AskedSpeed = 0) OR (AskedSpeed > MaxSpeed) THEN
            Answer := ANSWER_OUT_OF_RANGE;
        ELSE
            Answer := ANSWER_ACCEPTED;
            Pressing := TRUE;
            TargetLoad := AskedLoad;
            TargetSpeed := AskedSpeed;
            PeakForce := 0;
            PeakSpeed := 0;
            SilentMs := 0;
            WatchdogMs := UINT_TO_DINT(WORD_TO_UINT(Registers[5]));
            IF WatchdogMs = 0 THEN
                WatchdogMs := DEFAULT_WATCHDOG_MS;
            END_IF;
        END_IF;

    ELSIF AskedCommand = COMMAND_RELEASE THEN
        Answer := ANSWER_ACCEPTED;
        Pressing := FALSE;

    ELSIF AskedCommand = COMMAND_RESET THEN
        IF Interlocked THEN
            Answer := ANSWER_INTERLOCK;
        ELSIF Overload OR DriveFailed OR Pressing OR NOT RamBack THEN
            Answer := ANSWER_BUSY;
        ELSE
            Answer := ANSWER_ACCEPTED;
            FrameFault := FAULT_NONE;
        END_IF;

    ELSE
        Answer := ANSWER_OUT_OF_RANGE;
    END_IF;
END_IF;

(* Faults. An emergency stop often takes the drive with it, so the likelier cause comes first. *)
IF FrameFault = FAULT_NONE THEN
    IF EmergencyStop THEN
        FrameFault := FAULT_EMERGENCY_STOP;
    ELSIF Pressing AND NOT GuardClosed THEN
        FrameFault := FAULT_GUARD;
    ELSIF Overload THEN
        FrameFault := FAULT_OVERLOAD;
    ELSIF DriveFailed THEN
        FrameFault := FAULT_DRIVE;
    ELSIF Pressing AND EndOfStroke THEN
        FrameFault := FAULT_NO_CONTACT;
    ELSIF (Pressing OR NOT RamBack) AND (SilentMs >= WatchdogMs) THEN
        FrameFault := FAULT_WATCHDOG;
    END_IF;
END_IF;
IF FrameFault <> FAULT_NONE THEN
    Pressing := FALSE;
END_IF;

(* States. A stroke only goes forward: a force that sags is the station's to judge. *)
IF Pressing THEN
    IF FrameState = STATE_OPEN THEN
        FrameState := STATE_APPROACHING;
    ELSIF (FrameState = STATE_APPROACHING) AND InContact THEN
        FrameState := STATE_BUILDING;
    ELSIF (FrameState = STATE_BUILDING) AND AtLoad THEN
        FrameState := STATE_HOLDING;
    END_IF;
ELSIF NOT RamBack THEN
    FrameState := STATE_RELEASING;
ELSIF FrameFault <> FAULT_NONE THEN
    FrameState := STATE_FAULT;
ELSE
    FrameState := STATE_OPEN;
END_IF;

(* Peaks. The force may still rise after a release. *)
IF Pressing OR NOT RamBack THEN
    IF RamForce > PeakForce THEN
        PeakForce := RamForce;
    END_IF;
    IF RamSpeed > 65535 THEN
        PeakSpeed := 65535;
    ELSIF RamSpeed > PeakSpeed THEN
        PeakSpeed := RamSpeed;
    END_IF;
END_IF;

IF StartButton AND NOT ButtonWasDown THEN
    Presses := (Presses + 1) MOD 65536;
END_IF;
ButtonWasDown := StartButton;

(* Status. A signed value goes through DWORD, since DINT_TO_UDINT may refuse a negative one. *)
Registers[100] := UINT_TO_WORD(LastSequence);
Registers[101] := UINT_TO_WORD(Answer);
Registers[102] := UINT_TO_WORD(FrameState);
Registers[103] := WORD#16#0;
IF GuardClosed THEN
    Registers[103] := WORD#16#1;
END_IF;
IF EmergencyStop THEN
    Registers[103] := Registers[103] OR WORD#16#2;
END_IF;
Registers[104] := UINT_TO_WORD(FrameFault);
Bits := DWORD_TO_UDINT(DINT_TO_DWORD(RamForce));
Registers[105] := UINT_TO_WORD(UDINT_TO_UINT(Bits / 65536));
Registers[106] := UINT_TO_WORD(UDINT_TO_UINT(Bits MOD 65536));
Bits := DWORD_TO_UDINT(DINT_TO_DWORD(RamPosition));
Registers[107] := UINT_TO_WORD(UDINT_TO_UINT(Bits / 65536));
Registers[108] := UINT_TO_WORD(UDINT_TO_UINT(Bits MOD 65536));
Registers[109] := UINT_TO_WORD(DINT_TO_UINT(PeakSpeed));
Bits := DWORD_TO_UDINT(DINT_TO_DWORD(PeakForce));
Registers[110] := UINT_TO_WORD(UDINT_TO_UINT(Bits / 65536));
Registers[111] := UINT_TO_WORD(UDINT_TO_UINT(Bits MOD 65536));
Registers[112] := UINT_TO_WORD(DINT_TO_UINT(ClockMs));
Registers[113] := UINT_TO_WORD(DINT_TO_UINT(Presses));
Bits := DWORD_TO_UDINT(DINT_TO_DWORD(RatedLoad));
Registers[114] := UINT_TO_WORD(UDINT_TO_UINT(Bits / 65536));
Registers[115] := UINT_TO_WORD(UDINT_TO_UINT(Bits MOD 65536));

END_FUNCTION_BLOCK
