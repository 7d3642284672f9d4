"""The time series of one simulation, from any simulator's files.

Channels keep the file's order, names and units. Text and `.outb` files may be gzipped.

- **OpenFAST binary** has the kinds 1 to 4. Bytes after the declared samples are noted, and are not
  data.
- **OpenFAST and FAST 6 to 8 text**, and that of MoorDyn and other modules, has names that begin
  with `Time`, then units, then rows. Fortran's `1.0D+03` is read, and `kN?`, a damaged `kN·m`, is a
  moment. After a restart from a checkpoint, the later samples are kept with a note.
- **HAWC2** without a time channel has even steps over the stated duration. Its binary time has 16
  bits, so stamps can repeat. In HDF5 the largest integer is a missing value.
- **BHawC**'s labels lose their spaces.
- **Bladed** gives each variable at each station in SI units, as `20.2m-Blade 1 My (Root axes)`.
  Headers that rescale their values (`VARSCALE`, `VAROFFSET`) or skip records (`HEADREC`) are
  refused.
- In **QBlade**'s names a space, `~` and `_` are the same, and `start...end` fits the full name.
- **SIMA**'s signals are named by their path, of which the end is enough. Envelopes, spectra and
  statistics are left out. Of SIMA and Bladed, `read_run` gives the signals of the commonest time
  axis, and others by name.
- **FLEX** has the layouts 0, 2 and 3, and not 12. Names and units come from `<run>.sensor`,
  `sensor_<run>` or `sensor`, whose gain and offset are not applied. Without that file, channels are
  `sensor_1` and so on.
- **NetCDF** gives its numeric variables along time. A second dimension gives `tension[line2]`.
- In a **plain table**, time is the column `time`, `timestamp` or the like, a first column `t`, or
  else the first column of dates. Without a unit it is in s.

In a campaign, a name that OpenFAST's main file lacks is looked for in the modules' files beside it,
such as `case.MD.out`. If their time steps differ, all channels are interpolated to the stamps of
both, which keeps every cycle.

`**********`, `NaN`, a blank field, and a channel that OpenFAST marks `INVALID` are faults of that
channel. A campaign refuses a run in which a mapped channel has one, or whose samples jump by over
0.5 % of its length and by over 20 steps. Repeated or uneven time stamps keep every sample. Time
that is missing or runs back is an error, and so is a file that is shorter than it declares.

Some cuts leave no trace. A text file cut at the end of a line, and a FLEX file cut after a whole
sample, read as shorter runs. A cut in FLEX's layout 3 can mix its channels.

The QBlade reader follows that program's source code, and is tested on files written to it, not on
its own output.
"""

from siteloads.formats.runs.reader import read_run
from siteloads.formats.runs.registry import RUN_SUFFIXES

__all__ = ["RUN_SUFFIXES", "read_run"]
