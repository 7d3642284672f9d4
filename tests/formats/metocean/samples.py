"""Small synthetic files in the layouts of the real sources."""

import zipfile

import numpy as np
import pandas as pd
import xarray as xr

ERA5 = {
    "u10": ("m s**-1", "10 metre U wind component"),
    "v10": ("m s**-1", "10 metre V wind component"),
    "u100": ("m s**-1", "100 metre U wind component"),
    "v100": ("m s**-1", "100 metre V wind component"),
    "swh": ("m", "Significant height of combined wind waves and swell"),
    "pp1d": ("s", "Peak wave period"),
    "mwp": ("s", "Mean wave period"),
    "mp2": ("s", "Mean zero-crossing wave period"),
    "mwd": ("Degree true", "Mean wave direction"),
    "tp": ("m", "Total precipitation"),
    "wind": ("m s**-1", "10 metre wind speed"),
}

ROWS = 30
TIMES = pd.date_range("2014-01-13", periods=ROWS, freq="h", tz="UTC")
SPEED = np.round(5.1 + 0.3 * np.arange(ROWS), 1)
BEARING = 90.0 + np.arange(ROWS)
HS = np.round(1.1 + 0.1 * np.arange(ROWS), 1)
PERIOD = np.round(6.3 + 0.1 * np.arange(ROWS), 1)


def _text(head, row):
    rows = zip(TIMES, SPEED, BEARING, HS, PERIOD, strict=True)
    return head + "".join(row.format(t=t, u=u, d=d, to=d + 180, h=h, p=p) for t, u, d, h, p in rows)


# Each holds SPEED, HS and PERIOD, and BEARING for both directions where it has any.
TEXTS = {
    "ndbc": _text(
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES\n"
        "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa\n",
        "{t:%Y %m %d %H %M} {d:3.0f} {u:4.1f} 99.0 {h:5.2f} {p:5.2f} 99.00 {d:3.0f} 1017.3\n",
    ),
    "nora10": _text(
        " NORA10 DATA\n LATITUDE: 56.50, LONGITUDE:   3.20\n"
        "               WIND SPEED  WIND DIRECTION  TOTAL SEA   WIND SEA   SWELL\n"
        "YEAR  M  D  H   W10  D10   HS   TP   TM DIRP DIRM    HS   TP DIRP    HS   TP DIRP\n",
        "{t:%Y} {t.month:2} {t.day:2} {t.hour:2} {u:5.1f} {d:3.0f}. {h:4.1f} {p:4.1f}  5.0  10. "
        "{d:3.0f}.   0.3  3.2   2.   0.9 12.2 317.\n",
    ),
    "nora3": _text(
        "#NORA3_wind_wave;LONGITUDE:3.2;LATITUDE:56.5\n#Variable_name;standard_name;long_name;units\n"
        "#thq;sea_surface_wave_to_direction;Total mean wave direction;degree\n"
        "#wind_direction_10m;wind_from_direction;-;degrees clockwise from north (meteorological)\n"
        "time,wind_speed_10m,wind_direction_10m,hs,hs_swell,thq,tp\n",
        "{t:%Y-%m-%d %H:%M:%S},{u:.2f},{d:.1f},{h:.2f},0.30,{to:.2f},{p:.2f}\n",
    ),
    "coastdat": _text(
        "time(YYYY-MM-DD-HH);1-hour mean wind speed at 90m(m/s);Significant wave height(m);"
        "Zero-up-crossing period(s)\n",
        "{t:%Y-%m-%d-%H};{u:.4f};{h:.4f};{p:.4f}\n",
    ),
    "era5": _text(
        "valid_time,u100,v100,swh,mwp,latitude,longitude\n",
        "{t:%Y-%m-%d %H:%M:%S},{u:.2f},0.0,{h:.2f},{p:.2f},56.5,3.25\n",
    ),
}


def write(folder, content, name="records.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def hours(count, start="2020-01-01", step="h"):
    return pd.date_range(start, periods=count, freq=step)


def era5(times, *, latitude=(55.0,), longitude=(3.0,), time="time", **variables):
    """Each variable is a number, a series that every cell has, or an array of all cells."""
    shape = (len(times), len(latitude), len(longitude))
    dataset = xr.Dataset(
        coords={time: times, "latitude": list(latitude), "longitude": list(longitude)}
    )
    for name, given in variables.items():
        values = np.asarray(given, dtype=float)
        values = np.broadcast_to(values[:, None, None] if values.ndim == 1 else values, shape)
        attrs = dict(zip(("units", "long_name"), ERA5[name], strict=True))
        dataset[name] = ((time, "latitude", "longitude"), values.copy(), attrs)
    return dataset


def save(folder, dataset, name="records.nc", **options):
    dataset.to_netcdf(folder / name, **options)
    return folder / name


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def said(records, kind="notes"):
    return " ".join(records.attrs[kind])


def _mast(head, row):
    """SPEED at 90 m with a turbulence intensity of 10 %, from BEARING, on a clock 5 h behind."""
    rows = enumerate(zip(TIMES, SPEED, BEARING, strict=True))
    return head + "".join(
        row.format(i=i, t=t, west=t - pd.Timedelta(hours=5), u=u, s=u / 10, d=d, mph=u / 0.44704)
        for i, (t, u, d) in rows
    )


def _settings(template, *channels):
    unused = [(number, "No SCM Installed", "0", "") for number in range(20, 120)]
    return "".join(template.format(*channel) for channel in (*channels, *unused))


MASTS = {
    "toa5": _mast(
        '"TOA5","Mast","CR1000","1","CR1000.Std.32","CPU:mast.CR1","1","Ten"\n'
        '"TIMESTAMP","RECORD","WS_90m_Avg","WS_90m_Std","WS90","WD_88m_D1_WVT","WD_88m_SD1_WVT"\n'
        '"TS","RN","meters/second","meters/second","meters/second","Deg","Deg"\n'
        '"","","Avg","Std","Max","WVc","WVc"\n',
        '"{t:%Y-%m-%d %H:%M:%S}",{i},{u:.2f},{s:.2f},19,{d},"NAN"\n',
    ),
    "windographer": _mast(
        "Created 20-05-2019 14:36 by Windographer 4.1\n\nLatitude = N 0.000000\n"
        "Longitude = E 0.000000\nCalm threshold = 0 m/s\n\n"
        "Time stamps indicate the beginning of the time step.\n\n"
        "Date/Time\tSpd90mN\tSpd90mS\tSpd90mNStd\tSpd90mSStd\tSpd90mNMax\tDir88mS\tDir88mSStd\n",
        "{t:%d/%m/%Y %H:%M}\t{u:.2f}\t{u:.2f}\t{s:.2f}\t{s:.2f}\t19\t{d}\t6.1\n",
    ),
    "symphonie_pro": _mast(
        "NRG Export Service\n\nSite Properties\nLatitude:\t44.1\nLongitude:\t-73.9\n"
        "Time Zone:\tUTC-5:00\n\nSensor History\n"
        + _settings("Channel:\t{}\nDescription:\t{}\nHeight:\t{}\nUnits:\t{}\n\n")
        + "Data\nTimestamp\tCh1_Anem_90.00m_N_Avg_m/s\tCh1_Anem_90.00m_N_SD_m/s\t"
        "Ch1_Anem_90.00m_N_Gust_m/s\tCh4_Anem___Avg_m/s\tCh13_Vane_88.00m_N_Avg_Deg\t"
        "Ch13_Vane_88.00m_N_SD_Deg\n",
        "{west:%Y-%m-%d %H:%M:%S}\t{u:.2f}\t{s:.2f}\t19\t0.35\t{d}\t6.1\n",
    ),
    "symphonie": _mast(
        "SDR\t7.03\n\nLatitude\tN 044° 06.000'\nLongitude\tW 073° 54.000'\n"
        "Time offset (hrs)\t-5\n\n"
        + _settings(
            "Channel #\t{}\nDescription\t{}\nHeight\t{}\nUnits\t{}\n\n",
            (1, "NRG #40 Anem.", "295.3 ft", "mph"),
            (7, "#200P Wind Vane", "288 ft", "deg"),
            (9, "#110S Temp", "10 ft", "F"),
        )
        + "Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH7Avg\tCH7SD\tCH9Avg\n",
        "{west:%m/%d/%Y %H:%M:%S}\t{mph:.5f}\t{mph:.5f}e-1\t49\t{d}\t6.1\t50\n",
    ),
    "windcube": _mast(
        "HeaderSize=3\nGPS Location=Lat:44.100000N, Long:73.900000W\ntimezone=UTC-5\n"
        "Timestamp (end of interval)\t90m Wind Speed (m/s)\t90m Wind Speed Dispersion (m/s)\t"
        "90m Wind Speed min (m/s)\t90m Wind Direction (°)\t90m Z-wind Dispersion (m/s)\n",
        "{west:%Y/%m/%d %H:%M}\t{u:.2f}\t{s:.2f}\t1.1\t{d}\t0.1\n",
    ),
    "first_windcube": _mast(
        "HeaderLength=2\nAltitudes(m)=\t40\t90\nDate\tVhm1\tVhm2\tdVh2\tVhMax2\tAzim2\n",
        "{t:%d/%m/%Y %H:%M:%S}\t3.5\t{u:.2f}\t{s:.2f}\t19\t{d}\n",
    ),
    "zx": _mast(
        "CSV Converter: v1;Unit: 1;Time sync: UTC -5,0 hrs;Measurement heights: 90m\n"
        "Reference;Time and Date;Timestamp (s);MET Wind Speed (m/s);Wind Direction (deg) at 90m;"
        "Horizontal Wind Speed (m/s) at 90m;Horizontal Wind Speed Std. Dev. (m/s) at 90m;"
        "Vertical Wind Speed (m/s) at 90m;TI at 90m\n",
        "{i};{west:%d.%m.%Y %H:%M:%S};5475{i};1.7;{d};{u:.2f};{s:.2f};0.1;0.1\n",
    ),
    "vortex": _mast(
        "Lat=44.10000  Lon=-73.90000  Hub-Height=90   Timezone=-05.0   ASL-Height=0\n"
        "VORTEX - Computed at 100m resolution based on ERA5 data\n\n"
        "YYYYMMDD HHMM  M(m/s) D(deg)  SD(m/s) DSD(deg) T(C)\n",
        "{west:%Y%m%d %H%M}  {u:.2f}  {d}  {s:.2f} 6.1 25.1\n",
    ),
}
